using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Penalties;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Priors;
using static VgpencrCluster.Core.Diagnostics.UserOption;

namespace VgpencrCluster.Core.Methods;

/// <summary>CAVI under the grouped horseshoe, and then a penalised credible region.</summary>
internal abstract class VariationalMethod(string name, params UserOption[] own)
    : Method(name, [.. TuningOptions, .. CaviOptions, Level, UserOption.Segments, NoStandardize, PathTol, .. own])
{
    private static UserOption[] CaviOptions => [UserOption.Posterior, UserOption.Tau, Tol, MaxCycles, Cycles];

    public override int Segments(int wanted) => wanted;

    public override Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace)
    {
        var prior = new Horseshoe(training.Groups, options.Cavi.Tau, training.Form.Weight);
        var cavi = new Cavi(training.Form, training.Groups, prior, workspace);
        var hasConverged = cavi.Run(options.Cavi);
        var problem = Penalise(cavi, training.Groups, options);
        if (training.PenaltyFactors is { } factors)
        {
            Vectors.Multiply(problem.Weights, problem.Weights.Length == factors.Length ? factors : training.Groups.PerColumn(factors));
        }

        var fit = new RegionPath(training, problem, options, workspace)
            .ToFit(cavi.System, result => result with { Problem = problem, Elbo = [.. cavi.Elbo], Tau = prior.Tau });
        return fit with { ReachedLimit = !hasConverged };
    }

    protected abstract PenalisedRegion Penalise(Cavi cavi, GroupLayout groups, FitOptions options);
}

/// <summary>VGPenCR: the penalty has the prior's groups.</summary>
internal sealed class VgpencrMethod() : VariationalMethod("vgpencr", UserOption.UHat)
{
    public override SelectionRule DefaultRule => SelectionRule.Paired;

    protected override PenalisedRegion Penalise(Cavi cavi, GroupLayout groups, FitOptions options)
    {
        var penalty = options.UHat == UHat.Mean
            ? Penalty.OfMean(groups, cavi.System.Mean)
            : Penalty.Adaptive(groups, group => cavi.ExpectedSquares[group]);
        return new(cavi.Region, penalty.Weights);
    }
}

/// <summary>VPenCR: the grouped posterior, but Bondell and Reich's penalty on each coefficient alone.</summary>
internal sealed class VpencrMethod() : VariationalMethod("vpencr")
{
    protected override PenalisedRegion Penalise(Cavi cavi, GroupLayout groups, FitOptions options) => new(
        cavi.Region with { Precisions = groups.PerColumn(cavi.Region.Precisions) },
        Penalty.OfMean(groups.Ungrouped(), cavi.System.Mean).Weights);
}
