using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Paths;

/// <summary>
/// Solves the problem on a working set at one λ: exact block updates with Anderson acceleration and, once those have
/// cost as much as a factorisation would, Newton steps. No step raises the objective beyond rounding.
/// </summary>
internal sealed class Descent(WorkingSet set, int trainingColumns, Workspace workspace)
{
    /// <summary>Objectives closer than this share cannot be told apart.</summary>
    private const double Rounding = 1e-14;

    /// <summary>After this many Newton steps in a row that gain nothing, rounding is the limit.</summary>
    private const int FruitlessSteps = 8;

    private const int MostHalvings = 10;

    private readonly Anderson _anderson = new(set);
    private readonly double[] _gradient = new double[trainingColumns];
    private Iterate _trial = new(set);

    public Iterate Current { get; private set; } = new(set);

    /// <summary>Starts from <paramref name="guess"/> instead, if that is better.</summary>
    public void Offer(Iterate guess, double threshold)
    {
        _trial.CopyFrom(guess);
        TryAccept(set.Objective(Current, threshold), threshold);
    }

    /// <summary>Sweeps until the estimated violation is within the limit. False if rounding stops it first.</summary>
    public bool Run(double threshold, double limit)
    {
        _anderson.StartOver();
        double bestViolation = double.MaxValue, bestObjective = double.MaxValue;
        for (int sweeps = 1, fruitless = 0; ; sweeps++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            _anderson.BeforeSweep(Current);
            var violation = set.Sweep(Current, threshold);
            _anderson.AfterSweep(Current);
            if (violation <= limit || fruitless == FruitlessSteps)
            {
                return violation <= limit;
            }

            var objective = set.Objective(Current, threshold);
            if (sweeps >= set.NewtonCost(set.Columns - Current.Beta.AsSpan(0, set.Columns).Count(0)))
            {
                var hasGained = violation < bestViolation / 2 || objective < bestObjective - (100 * Rounding * Math.Abs(objective));
                (bestViolation, bestObjective) = (Math.Min(bestViolation, violation), Math.Min(bestObjective, objective));
                (sweeps, fruitless) = (0, hasGained ? 0 : fruitless + 1);
                TakeNewtonStep(objective, threshold);
            }
            else if (_anderson.TryPropose(_trial) && !TryAccept(objective, threshold))
            {
                _anderson.Forget();
            }
        }
    }

    private bool TryAccept(double objective, double threshold)
    {
        var isBetter = set.Objective(_trial, threshold) <= objective + (Rounding * Math.Abs(objective));
        (Current, _trial) = isBetter ? (_trial, Current) : (Current, _trial);
        return isBetter;
    }

    /// <summary>On the non-zero groups the objective is smooth. A group that the step would turn around stops at 0.</summary>
    private void TakeNewtonStep(double objective, double threshold)
    {
        set.FullGradient(Current, _gradient);
        var (active, step) = (new List<Curvature>(), new double[set.Columns]);
        foreach (var member in set.Members)
        {
            var beta = member.Part(Current.Beta);
            if (Vectors.Norm(beta) is var norm and > 0)
            {
                var group = new Curvature(member, member.Cut(threshold) / norm, Array.ConvertAll(beta.ToArray(), value => value / norm));
                active.Add(group);
                Array.Copy(_gradient, member.Source, step, member.Start, member.Size);
                Vectors.AddScaled(-group.Pull, beta, member.Part(step));
            }
        }

        if (!set.TrySolveNewton(active, step))
        {
            return;
        }

        for (var halvings = 0; halvings <= MostHalvings; halvings++)
        {
            _trial.CopyFrom(Current);
            Vectors.AddScaled(Math.ScaleB(1, -halvings), step, _trial.Beta);
            foreach (var (member, pull, direction) in active)
            {
                if (pull > 0 && Vectors.Dot(direction, member.Part(_trial.Beta)) < 0)
                {
                    member.Part(_trial.Beta).Clear();
                }
            }

            set.Refresh(_trial);
            if (TryAccept(objective, threshold))
            {
                return;
            }
        }
    }
}
