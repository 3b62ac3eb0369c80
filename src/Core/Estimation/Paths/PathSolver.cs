using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Paths;

/// <summary>
/// Minimises (β − μ)ᵀΣ⁻¹(β − μ) + λ Σ w_g‖β_g‖ at one λ after another, each from the solutions before it.
/// The strong rule only guesses: every solution is checked against the KKT conditions of all groups.
/// </summary>
internal sealed class PathSolver
{
    /// <summary>The violation that rounding leaves, for each unit of Σ|β| on standardised columns.</summary>
    private const double Rounding = 4e-15;

    /// <summary>λ_max, recomputed or read back from a file, still selects nothing.</summary>
    private const double LargestLambdaSlack = 1e-11;

    /// <summary>A quadratic in λ through the last solutions guesses the next.</summary>
    private const int Remembered = 3;

    private readonly QuadraticForm _form;
    private readonly Penalty _penalty;
    private readonly CredibleRegion _region;
    private readonly StrongSet _set;
    private readonly Descent _descent;
    private readonly double _tolerance;
    private readonly double[] _gradient;
    private readonly List<(double Threshold, Iterate Solution)> _history = [];
    private readonly Iterate _guess;
    private readonly double _largestThreshold;

    /// <param name="form">With the region, the posterior.</param>
    /// <param name="region">With a precision for each of the penalty's groups.</param>
    /// <param name="penalty">The groups and their weights.</param>
    /// <param name="tolerance">The largest KKT violation, as a correlation with the noise.</param>
    /// <param name="workspace">The slot's buffers.</param>
    public PathSolver(QuadraticForm form, CredibleRegion region, Penalty penalty, double tolerance, Workspace workspace)
    {
        (_form, _region, _penalty, _tolerance) = (form, region, penalty, tolerance / Math.Sqrt(region.NoisePrecision));
        var groups = penalty.Groups;
        _set = form.NewStrongSet(penalty, region.Precisions, workspace);
        (_descent, _guess) = (new Descent(_set, workspace), new Iterate(_set));
        (_gradient, Coefficients) = (new double[groups.Columns], new double[groups.Columns]);
        foreach (var group in Enumerable.Range(0, groups.Count).Where(groups.IsKept))
        {
            _set.Add(group);
        }

        Converge(double.PositiveInfinity, tolerance: 0);
        _largestThreshold = groups.Droppable.Select(EntryThreshold).DefaultIfEmpty().Max();
        Remember(_largestThreshold);
    }

    /// <summary>λ_max, at and above which only kept groups are selected.</summary>
    public double LargestLambda => 2 * _region.NoisePrecision * _largestThreshold;

    /// <summary>The last solution, for each column of the training set.</summary>
    public double[] Coefficients { get; }

    /// <summary>The largest KKT violation of the last solution, on the scale of the tolerance.</summary>
    public double Violation { get; private set; }

    /// <summary>(β − μ)ᵀΣ⁻¹(β − μ) at the last solution.</summary>
    public double Distance => Math.Max(0, _region.NoisePrecision * ((2 * _set.Smooth(_descent.Current)) + _region.Explained));

    public void Solve(double lambda)
    {
        var threshold = lambda / (2 * _region.NoisePrecision);
        if (threshold >= _largestThreshold * (1 - LargestLambdaSlack))
        {
            if (_history[^1].Threshold < _largestThreshold)
            {
                Converge(double.PositiveInfinity, tolerance: 0);
                Remember(_largestThreshold);
            }

            return;
        }

        // The strong rule, held back after a long jump, where it would let every group in.
        var bar = Math.Max((2 * threshold) - _history[^1].Threshold, threshold * 0.75);
        for (var group = 0; group < _penalty.Groups.Count; group++)
        {
            if (!_set.Contains(group) && EntryThreshold(group) > bar)
            {
                _set.Add(group);
            }
        }

        Extrapolate(threshold);
        Converge(threshold, _tolerance);
        Remember(threshold);
    }

    /// <summary>The threshold at which a group's gradient would draw it in.</summary>
    private double EntryThreshold(int group) => Vectors.Norm(_penalty.Groups.Part<double>(_gradient, group)) / _penalty.Weights[group];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Converge(double threshold, double tolerance)
    {
        var groups = _penalty.Groups;
        for (var aim = 1.0; ;)
        {
            var limit = Math.Max(tolerance, RoundingLimit());
            var canImprove = _descent.Run(threshold, aim * limit);
            _set.FullGradient(_descent.Current, _gradient);
            foreach (var member in _set.Members)
            {
                member.Part(_descent.Current.Beta).CopyTo(Coefficients.AsSpan(member.Source));
            }

            var members = _set.Members.Count;
            double worst = 0;
            for (var group = 0; group < groups.Count; group++)
            {
                var cut = groups.IsKept(group) ? 0 : threshold * _penalty.Weights[group];
                var violation = _set.Violation(
                    groups.Part<double>(_gradient, group), groups.Part<double>(Coefficients, group), cut, groups.Start(group));
                worst = Math.Max(worst, violation);
                if (violation > 0 && !_set.Contains(group))
                {
                    _set.Add(group);
                }
            }

            Violation = worst * Math.Sqrt(_region.NoisePrecision);
            if (_set.Members.Count == members && (worst <= limit || !canImprove || (aim /= 2) < 0.01))
            {
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RoundingLimit()
    {
        double size = 1;
        for (var column = 0; column < Coefficients.Length; column++)
        {
            if (Coefficients[column] != 0)
            {
                size += Math.Abs(Coefficients[column]) * Math.Sqrt(_form.Squares[column] / _form.Weight);
            }
        }

        return Rounding * size;
    }

    /// <summary>Offers the descent Lagrange's polynomial through the remembered solutions.</summary>
    private void Extrapolate(double threshold)
    {
        if (_history.Count < 2)
        {
            return;
        }

        _guess.Clear();
        foreach (var (at, solution) in _history)
        {
            double weight = 1;
            foreach (var (other, _) in _history)
            {
                weight *= other == at ? 1 : (threshold - other) / (at - other);
            }

            _guess.Add(weight, solution);
        }

        _descent.Offer(_guess, threshold);
    }

    private void Remember(double threshold)
    {
        // The same λ twice would make the polynomial singular. Otherwise the oldest solution makes room.
        _history.RemoveAll(entry => entry.Threshold == threshold);
        var solution = _history.Count < Remembered ? new Iterate(_set) : _history[0].Solution;
        _history.RemoveAll(entry => entry.Solution == solution);
        solution.CopyFrom(_descent.Current);
        _history.Add((threshold, solution));
    }
}
