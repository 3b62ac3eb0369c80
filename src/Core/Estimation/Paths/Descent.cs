using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;

namespace VgpencrCluster.Core.Estimation.Paths;

/// <summary>
/// Solves the problem on a strong set at one λ. Exact block updates find which groups are 0; where they converge
/// slowly, Newton steps on the others finish. No step raises the objective beyond rounding.
/// </summary>
internal sealed class Descent(StrongSet set, Workspace workspace)
{
    /// <summary>Objectives closer than this share cannot be told apart.</summary>
    private const double Rounding = 1e-14;

    /// <summary>After this many Newton steps in a row that gain nothing, rounding is the limit.</summary>
    private const int FruitlessSteps = 8;

    private const int MostHalvings = 10;

    /// <summary>So many times the limit is more than one Newton step can be counted on to remove.</summary>
    private const double Far = 100;

    /// <summary>So many Newton steps at one λ show that the columns are too collinear for sweeps to find the groups at 0.</summary>
    private const int ManySteps = 60;

    /// <summary>Between two sweeps, the steps that drop no group.</summary>
    private const int MostWholeSteps = 6;

    private readonly double[] _gradient = new double[set.Capacity];
    private readonly double[] _directions = new double[set.Capacity];
    private readonly double[] _step = new double[set.Capacity];
    private readonly List<Curvature> _active = [];
    private Iterate _trial = new(set);

    /// <summary>The share of the violation that a sweep left, when last seen.</summary>
    private double _contraction;

    private bool _isCollinear;

    public Iterate Current { get; private set; } = new(set);

    /// <summary>Starts from <paramref name="guess"/> instead, if that is better.</summary>
    public void Offer(Iterate guess, double threshold)
    {
        _trial.CopyFrom(guess);
        TryAccept(set.Objective(Current, threshold), threshold);
    }

    /// <summary>Goes on until the estimated violation is within the limit. False if rounding stops it first.</summary>
    public bool Run(double threshold, double limit)
    {
        double violation = 0, bestViolation = double.MaxValue, bestObjective = double.MaxValue;
        for (int sweeps = 1, fruitless = 0, steps = 0; ; sweeps++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            (var before, violation) = (violation, set.DescendOnce(Current, threshold));
            _contraction = sweeps > 1 ? violation / before : _contraction;
            if (violation <= limit || fruitless == FruitlessSteps)
            {
                return violation <= limit;
            }

            if (IsNewtonCheaper(violation / limit, sweeps))
            {
                var objective = set.Objective(Current, threshold);
                var hasGained = violation < bestViolation / 2 || objective < bestObjective - (100 * Rounding * Math.Abs(objective));
                (bestViolation, bestObjective) = (Math.Min(bestViolation, violation), Math.Min(bestObjective, objective));
                (sweeps, fruitless) = (0, hasGained ? 0 : fruitless + 1);

                _isCollinear |= ++steps == ManySteps;
                if (_isCollinear)
                {
                    FollowActiveSet(threshold, limit / 2);
                    continue;
                }

                // A step from afar has an error of its own, so solving its system more exactly would gain nothing.
                TakeNewtonStep(objective, threshold, Math.Max(limit / 2, violation / Far));
            }
        }
    }

    /// <summary>
    /// Whether as many sweeps as a Newton step costs would still leave too much. A dear step waits for a few sweeps, and a
    /// step from afar for a second, which settles the groups that have just entered.
    /// </summary>
    private bool IsNewtonCheaper(double excess, int sweeps)
    {
        var cost = set.NewtonCost(set.Columns - Current.Beta.AsSpan(0, set.Columns).Count(0));
        var patience = Math.Max(cost / 10, excess > Far ? 1 : 0);
        for (var sweep = 0; sweep < cost; sweep++)
        {
            excess *= _contraction;
        }

        return sweeps >= 2 * cost || (sweeps > patience && excess > 1);
    }

    private bool TryAccept(double objective, double threshold)
    {
        var isBetter = set.Objective(_trial, threshold) <= objective + (Rounding * Math.Abs(objective));
        (Current, _trial) = isBetter ? (_trial, Current) : (Current, _trial);
        return isBetter;
    }

    /// <summary>On the non-zero groups the objective is smooth.</summary>
    private void TakeNewtonStep(double objective, double threshold, double limit)
    {
        set.MemberGradient(Current, _gradient);
        FindActiveGroups(threshold);
        if (set.TrySolveNewton(_active, _gradient, _step, limit))
        {
            TryStep(1, MostHalvings, objective, threshold);
        }
    }

    /// <summary>
    /// Collinear groups make up for each other, so a step that stops one at 0 and lets the rest go on is far off. Here a step ends
    /// where its first group reaches 0, and the next is solved without that group, before a sweep can bring it back.
    /// </summary>
    private void FollowActiveSet(double threshold, double limit)
    {
        for (var wholeSteps = 0; wholeSteps < MostWholeSteps;)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            set.FreshGradient(Current, _gradient);
            FindActiveGroups(threshold);
            if (_active.TrueForAll(group => set.Size(group.Member.Part(_gradient), group.Member.Source) <= limit)
                || !set.TrySolveNewton(_active, _gradient, _step, limit))
            {
                return;
            }

            var length = 1.0;
            foreach (var group in _active.Where(group => group.Stiffness > 0))
            {
                var fall = -Vectors.Dot(group.Direction, group.Member.Part(_step));
                length = fall > 0 ? Math.Min(length, (1 + 1e-9) * Vectors.Norm(group.Member.Part(Current.Beta)) / fall) : length;
            }

            if (!TryStep(length, 2 * MostHalvings, set.Objective(Current, threshold) + (1e-16 * set.Magnitude(Current)), threshold))
            {
                return;
            }

            wholeSteps += _active.Exists(group => !group.Member.Part(Current.Beta).ContainsAnyExcept(0)) ? 0 : 1;
        }
    }

    /// <summary>Halves the step until it gains. A group that it would turn around stops at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryStep(double length, int mostHalvings, double objective, double threshold)
    {
        for (var halvings = 0; halvings <= mostHalvings; halvings++)
        {
            _trial.CopyFrom(Current);
            Vectors.AddScaled(Math.ScaleB(length, -halvings), _step, _trial.Beta);
            foreach (var group in _active)
            {
                if (group.Stiffness > 0 && Vectors.Dot(group.Direction, group.Member.Part(_trial.Beta)) < 0)
                {
                    group.Member.Part(_trial.Beta).Clear();
                }
            }

            set.Refresh(_trial);
            if (TryAccept(objective, threshold))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Lists the non-zero groups, and takes the penalty's share out of their gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindActiveGroups(double threshold)
    {
        _active.Clear();
        foreach (var member in set.Members)
        {
            if (Vectors.Norm(member.Part(Current.Beta)) is var norm and > 0)
            {
                var stiffness = member.Cut(threshold) / norm;
                _active.Add(new Curvature(member, stiffness, _directions));
                for (var column = member.Start; column < member.Start + member.Size; column++)
                {
                    _directions[column] = Current.Beta[column] / norm;
                    _gradient[column] -= stiffness * Current.Beta[column];
                }
            }
        }
    }
}
