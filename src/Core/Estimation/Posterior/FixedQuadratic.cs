using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>The cycles of <see cref="Laplace"/>, where the quadratic and the dispersion have been settled beforehand.</summary>
internal sealed class FixedQuadratic(QuadraticForm form, KnownNoise noise, GroupLayout groups, IGroupPrior prior, Workspace workspace)
    : PosteriorFit(groups, prior, workspace)
{
    public override QuadraticForm Form => form;

    public override RidgeSystem System { get; } = form.NewRidgeSystem(workspace);

    public override CredibleRegion Region => new([.. Moments.Precisions], noise.Precision, Vectors.Dot(System.Mean, form.Cross));

    protected override double LeastPrecision => LinkPrecision;

    public override bool Run(CaviOptions options) => base.Run(options with { Tolerance = options.Tolerance / noise.ToleranceDivisor });

    protected override double FitCoefficients()
    {
        var logDeterminant = System.Solve(ColumnPrecisions);
        Moments.NoisePrecision = noise.Precision;
        Summarise(System.Mean);
        var objective = noise.Deviance - Vectors.Dot(System.Mean, form.Cross);
        return Prior.Objective + ((KeptLogPrecision - (noise.Precision * objective) - logDeterminant) / 2);
    }
}
