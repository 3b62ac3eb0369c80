using MathNet.Numerics;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>Coordinate ascent for a Gaussian response. The steps and the symbols are those of docs/reference/method.md.</summary>
internal sealed class Cavi(QuadraticForm form, GroupLayout groups, IGroupPrior prior, Workspace workspace)
    : PosteriorFit(groups, prior, workspace)
{
    // r and s, the shape and rate of the prior on 1/σ².
    private readonly NoisePrior _noise = new(0.01, 0.01);

    public override QuadraticForm Form => form;

    public override RidgeSystem System { get; } = form.Solved?.NewSystem(form, workspace) ?? form.NewRidgeSystem(workspace);

    public override CredibleRegion Region => new([.. Moments.Precisions], Moments.NoisePrecision, form.Weight - System.Residual);

    public override bool Run(CaviOptions options) => base.Run(options)
        && (options.RunsAllCycles || Elbo.Count == options.MaxCycles || !Prior.TryJump(Evidence)
            || base.Run(options));

    protected override double FitCoefficients()
    {
        var logDeterminant = System.Solve(ColumnPrecisions);
        var (n, p, r) = (form.Weight, Groups.Columns, _noise.Shape);
        var m = (r + (n / 2)) / _noise.PosteriorRate(n, System.Residual, NoisePrior.KeptSquares(Groups, System.Mean));
        Moments.NoisePrecision = m;
        Summarise(System.Mean);

        var a = r + ((n + p) / 2);
        var noiseTerms = SpecialFunctions.GammaLn(a) - (a * Math.Log(a / m)) + (r * Math.Log(_noise.Rate)) - SpecialFunctions.GammaLn(r);
        var normalTerms = (p * (1 - Math.Log(m))) - (n * Math.Log(2 * Math.PI)) - logDeterminant;
        return Prior.Objective + noiseTerms + ((normalTerms + KeptLogPrecision) / 2);
    }

    /// <summary>With β and σ² integrated out. The mean takes one row's freedom, or an exact fit to wide data would seem best.</summary>
    private double Evidence(Func<int, double> precision)
    {
        var logDeterminant = System.Solve(Groups.PerColumn<double>(
            [.. Enumerable.Range(0, Groups.Count).Select(group => Groups.IsKept(group) ? NoisePrior.KeptPrecision : precision(group))]));
        return -(logDeterminant + ((form.Weight - 1) * Elementary.Log(System.Residual + (2 * _noise.Rate)))) / 2;
    }
}
