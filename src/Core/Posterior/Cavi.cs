using MathNet.Numerics;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Posterior;

/// <summary>
/// Coordinate ascent for the grouped horseshoe. The steps and the symbols are those of docs/method.md.
/// A kept group has a fixed prior precision, and no b.
/// </summary>
internal sealed class Cavi
{
    // r and s, the shape and rate of the prior on 1/σ².
    private const double PriorShape = 0.01;
    private const double PriorRate = 0.01;

    // See HasSettled.
    private const int VeryWide = 25;
    private const double EscapingFall = 0.04;

    private readonly NoisePrior _noise = new(PriorShape, PriorRate);
    private readonly GroupLayout _groups;
    private readonly CaviOptions _options;
    private readonly double _n;
    private readonly double[] _b;
    private readonly double[] _columnPrecisions;
    private readonly int[] _shrunkGroups;
    private readonly int _shrunkColumns;
    private readonly double _constantElbo;
    private readonly List<double> _elbo;

    public Cavi(TrainingSet training, CaviOptions options, Workspace workspace)
    {
        (_groups, _options, _n) = (training.Groups, options, training.Weight);
        System = RidgeSystem.For(training, workspace);
        Tau = options.Tau.Rule == TauRule.Fixed ? options.Tau.Value : options.Tau.Value / _n;
        _b = [.. Enumerable.Repeat(1.0, _groups.Count)];
        (Precisions, ExpectedSquares, _columnPrecisions) =
            (new double[_groups.Count], new double[_groups.Count], new double[_groups.Columns]);
        _shrunkGroups = [.. Enumerable.Range(0, _groups.Count).Where(group => !_groups.IsKept(group))];
        _shrunkColumns = _shrunkGroups.Sum(_groups.Size);
        _elbo = new List<double>(Math.Min(options.MaxCycles, 1024));
        _constantElbo = (-_n / 2 * Math.Log(2 * Math.PI)) + (_groups.Columns / 2.0)
            + SpecialFunctions.GammaLn(Shape) + (PriorShape * Math.Log(PriorRate)) - SpecialFunctions.GammaLn(PriorShape)
            + ((_groups.Columns - _shrunkColumns) / 2.0 * Math.Log(NoisePrior.KeptPrecision))
            + _shrunkGroups.Sum(group => SpecialFunctions.GammaLn(HalfSize(group)) - Math.Log(Math.PI));
    }

    /// <summary>Holds μ and the factor of the last cycle.</summary>
    public RidgeSystem System { get; }

    public double Tau { get; private set; }

    /// <summary>m = E(1/σ²).</summary>
    public double NoisePrecision { get; private set; }

    /// <summary>For each group, b/τ.</summary>
    public double[] Precisions { get; }

    /// <summary>For each group, e = E‖β‖².</summary>
    public double[] ExpectedSquares { get; }

    /// <summary>One value for each cycle.</summary>
    public IReadOnlyList<double> Elbo => _elbo;

    /// <summary>a, the shape of q(1/σ²).</summary>
    private double Shape => PriorShape + ((_n + _groups.Columns) / 2);

    /// <summary>Runs to the end. False if the limit on cycles came before convergence.</summary>
    public bool Run(CancellationToken cancellation)
    {
        while (_elbo.Count < _options.MaxCycles)
        {
            cancellation.ThrowIfCancellationRequested();
            Cycle();
            if (!_options.RunsAllCycles && HasSettled())
            {
                return true;
            }
        }

        return _options.RunsAllCycles;
    }

    public void Cycle()
    {
        if (_elbo.Count > 0)
        {
            UpdateShrinkage();
        }

        for (var group = 0; group < _groups.Count; group++)
        {
            Precisions[group] = _groups.IsKept(group) ? NoisePrior.KeptPrecision : _b[group] / Tau;
            _groups.Part<double>(_columnPrecisions, group).Fill(Precisions[group]);
        }

        System.Solve(_columnPrecisions);
        NoisePrecision = (PriorShape + (_n / 2)) / _noise.PosteriorRate(_n, System.Residual, NoisePrior.KeptSquares(_groups, System.Mean));
        for (var group = 0; group < _groups.Count; group++)
        {
            double trace = 0;
            foreach (var entry in _groups.Part<double>(System.InverseDiagonal, group))
            {
                trace += entry;
            }

            ExpectedSquares[group] = Vectors.SumOfSquares(_groups.Part<double>(System.Mean, group)) + (trace / NoisePrecision);
        }

        _elbo.Add(CurrentElbo());
    }

    /// <summary>
    /// On very wide data the ELBO is mostly a constant for each null group, and it crosses long plateaus while a true group
    /// works its way out of the shrinkage. Its relative change alone would stop there, often at the second cycle.
    /// </summary>
    private bool HasSettled() =>
        _elbo is [.., var before, var now] && Math.Abs(now - before) < _options.Tolerance * Math.Abs(before)
        && (_groups.Columns <= VeryWide * _n || _shrunkGroups.All(group => NextB(group) >= (1 - EscapingFall) * _b[group]));

    private double NextB(int group) =>
        (_groups.Size(group) + 1) / ((2 / (1 + _b[group])) + (NoisePrecision * ExpectedSquares[group] / Tau));

    /// <summary>k = (p_g + 1) / 2.</summary>
    private double HalfSize(int group) => (_groups.Size(group) + 1) / 2.0;

    private double CurrentElbo()
    {
        var elbo = _constantElbo - (_shrunkColumns / 2.0 * Math.Log(Tau)) - (_groups.Columns / 2.0 * Math.Log(NoisePrecision))
            - (System.LogDeterminant / 2) - (Shape * Math.Log(Shape / NoisePrecision)) + (PriorShape * Math.Log(_noise.Rate / PriorRate));
        foreach (var group in _shrunkGroups)
        {
            elbo += (HalfSize(group) * (1 - Math.Log(HalfSize(group) / _b[group]))) - Math.Log(1 + _b[group]);
        }

        return elbo;
    }

    private void UpdateShrinkage()
    {
        double weightedSquares = 0;
        foreach (var group in _shrunkGroups)
        {
            _b[group] = NextB(group);
            weightedSquares += _b[group] * ExpectedSquares[group];
        }

        if (_options.Tau.Rule == TauRule.Elbo && _shrunkColumns > 0)
        {
            Tau = NoisePrecision * weightedSquares / _shrunkColumns;
        }
    }
}
