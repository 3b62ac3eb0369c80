using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>CAVI under the grouped horseshoe, and then a penalised credible region.</summary>
internal abstract class VariationalMethod(string name, Traits traits)
    : Method(name, traits | Traits.Lambda | Traits.Region | Traits.Cavi | Traits.ColumnScales)
{
    public override IFit Prepare(TrainingSet training, WorkOrder order, Workspace workspace)
    {
        var penalised = Penalised(training);
        if (order.Region is { } known)
        {
            return new RegionFit(penalised, known, order, workspace, describe: null);
        }

        var cavi = new Cavi(training, order.Options.Cavi, workspace);
        var hasConverged = cavi.Run(workspace.Cancellation);
        var region = RegionOf(cavi, training, order.Options);
        PosteriorResult Describe() =>
            new(region, LambdaGrid.Of(cavi.System, region, penalised, workspace), [.. cavi.Elbo], cavi.Tau, training.Groups.Columns);
        return new RegionFit(penalised, region, order, workspace, Describe) { ReachedLimit = !hasConverged };
    }

    /// <summary>The training set with the groups that the penalty has.</summary>
    protected abstract TrainingSet Penalised(TrainingSet training);

    protected abstract CredibleRegion RegionOf(Cavi cavi, TrainingSet training, FitOptions options);
}

/// <summary>VGPenCR: the penalty has the prior's groups.</summary>
internal sealed class VgpencrMethod() : VariationalMethod("vgpencr", Traits.UHat)
{
    public override SelectionRule DefaultRule => SelectionRule.Paired;

    protected override TrainingSet Penalised(TrainingSet training) => training;

    protected override CredibleRegion RegionOf(Cavi cavi, TrainingSet training, FitOptions options) =>
        CredibleRegion.Of(cavi, training, options.UHat);
}
