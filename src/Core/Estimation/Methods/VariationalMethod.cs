using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;
using static VgpencrCluster.Core.Foundation.Diagnostics.UserOption;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>A normal posterior under a grouped prior, and then a penalised credible region.</summary>
internal abstract class VariationalMethod(string name, params UserOption[] own)
    : Method(name, [.. TuningOptions, .. CaviOptions, Level, UserOption.Segments, NoStandardize, PathTol, .. own])
{
    private static UserOption[] CaviOptions =>
        [UserOption.Family, UserOption.Groups, Prior, UserOption.Posterior, UserOption.Tau, Tol, MaxCycles, Cycles];

    public override int Segments(int wanted) => wanted;

    public override Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace)
    {
        // Nobody reads a fold's posterior, and at the default tolerances its path has six digits at most. The horseshoe only adds
        // variances up, where the other priors subtract them and would lose more digits.
        var isRough = !training.Split.IsAllRows && options is { IsAsInPaper: true, PathTolerance: >= 1e-6, Cavi.Tolerance: >= 1e-4 };
        training = isRough ? training with { Form = training.Form.ToSixDigits() } : training;
        var posterior = PosteriorFit.For(training, options.Prior, options.Cavi.Tau, workspace);
        var hasConverged = posterior.Run(options.Cavi);
        var problem = Penalise(posterior, training.Groups, options);
        if (training.PenaltyFactors is { } factors)
        {
            Vectors.Multiply(
                problem.Weights, PenalisedGroups(training.Groups) == training.Groups ? factors : training.Groups.PerColumn(factors));
        }

        var fit = new RegionPath(training with { Form = posterior.Form }, problem, options, workspace)
            .ToFit(posterior.System, result => result with { Problem = problem, Elbo = [.. posterior.Elbo], Tau = posterior.Prior.Tau });
        return fit with { ReachedLimit = !hasConverged, Corrections = posterior.Corrections };
    }

    protected abstract PenalisedRegion Penalise(PosteriorFit posterior, GroupLayout groups, FitOptions options);
}

/// <summary>VGPenCR: the penalty has the prior's groups.</summary>
internal sealed class VgpencrMethod() : VariationalMethod("vgpencr", UserOption.UHat)
{
    public override SelectionRule DefaultRule => SelectionRule.Paired;

    public override GroupLayout PenalisedGroups(GroupLayout groups) => groups;

    protected override PenalisedRegion Penalise(PosteriorFit posterior, GroupLayout groups, FitOptions options)
    {
        var penalty = options.UHat == UHat.Mean
            ? Penalty.OfMean(groups, posterior.System.Mean)
            : Penalty.Adaptive(groups, posterior.Moments.ExpectedSquare);
        return new(posterior.Region, penalty.Weights);
    }
}

/// <summary>VPenCR: the grouped posterior, but Bondell and Reich's penalty on each coefficient alone.</summary>
internal sealed class VpencrMethod() : VariationalMethod("vpencr")
{
    protected override PenalisedRegion Penalise(PosteriorFit posterior, GroupLayout groups, FitOptions options) => new(
        posterior.Region with { Precisions = groups.PerColumn(posterior.Region.Precisions) },
        Penalty.OfMean(groups.Ungrouped(), posterior.System.Mean).Weights);
}
