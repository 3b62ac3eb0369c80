using MathNet.Numerics;
using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Penalties;
using VgpencrCluster.Core.Priors;

namespace VgpencrCluster.Core.Posterior;

/// <summary>Coordinate ascent for a Gaussian response. The steps and the symbols are those of docs/method.md.</summary>
internal sealed class Cavi(QuadraticForm form, GroupLayout groups, IGroupPrior prior, Workspace workspace)
{
    // r and s, the shape and rate of the prior on 1/σ².
    private readonly NoisePrior _noise = new(0.01, 0.01);
    private readonly double[] _columnPrecisions = new double[groups.Columns];
    private readonly double[] _inverseDiagonal = new double[groups.Columns];
    private readonly double[] _precisions = new double[groups.Count];
    private readonly int _keptColumns = groups.Columns - groups.Droppable.Sum(groups.Size);
    private readonly List<double> _elbo = new(capacity: 64);

    /// <summary>m = E(1/σ²).</summary>
    private double _m;

    /// <summary>As the last cycle solved it.</summary>
    public RidgeSystem System { get; } = form.NewRidgeSystem(workspace);

    /// <summary>For each group, e = E‖β‖².</summary>
    public double[] ExpectedSquares { get; } = new double[groups.Count];

    /// <summary>One value for each cycle.</summary>
    public IReadOnlyList<double> Elbo => _elbo;

    public CredibleRegion Region => new([.. _precisions], _m, form.Weight - System.Residual);

    /// <summary>Runs to the end. False if the limit on cycles came before convergence.</summary>
    public bool Run(CaviOptions options)
    {
        while (_elbo.Count < options.MaxCycles)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Cycle();
            if (!options.RunsAllCycles && _elbo is [.., var before, var now]
                && Math.Abs(now - before) < options.Tolerance * Math.Abs(before) && !prior.IsUnsettled(_m, ExpectedSquares))
            {
                return true;
            }
        }

        return options.RunsAllCycles;
    }

    public void Cycle()
    {
        if (_elbo.Count > 0)
        {
            prior.Update(_m, ExpectedSquares);
        }

        for (var group = 0; group < groups.Count; group++)
        {
            _precisions[group] = groups.IsKept(group) ? NoisePrior.KeptPrecision : prior.Precision(group);
            groups.Part<double>(_columnPrecisions, group).Fill(_precisions[group]);
        }

        var logDeterminant = System.Solve(_columnPrecisions);
        System.InverseDiagonal(_inverseDiagonal);
        var (n, p, r) = (form.Weight, groups.Columns, _noise.Shape);
        _m = (r + (n / 2)) / _noise.PosteriorRate(n, System.Residual, NoisePrior.KeptSquares(groups, System.Mean));
        for (var group = 0; group < groups.Count; group++)
        {
            double trace = 0;
            foreach (var entry in groups.Part<double>(_inverseDiagonal, group))
            {
                trace += entry;
            }

            ExpectedSquares[group] = Vectors.SumOfSquares(groups.Part<double>(System.Mean, group)) + (trace / _m);
        }

        var a = r + ((n + p) / 2);
        var noiseTerms = SpecialFunctions.GammaLn(a) - (a * Math.Log(a / _m)) + (r * Math.Log(_noise.Rate)) - SpecialFunctions.GammaLn(r);
        var normalTerms = (p * (1 - Math.Log(_m))) - (n * Math.Log(2 * Math.PI)) - logDeterminant;
        _elbo.Add(prior.Objective + noiseTerms + ((normalTerms + (_keptColumns * Math.Log(NoisePrior.KeptPrecision))) / 2));
    }
}
