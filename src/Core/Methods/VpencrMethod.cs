using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>VPenCR: the grouped posterior, but Bondell and Reich's penalty on each coefficient alone.</summary>
internal sealed class VpencrMethod() : VariationalMethod("vpencr", Traits.None)
{
    /// <summary>Keeps the weight of a mean of exactly 0 finite.</summary>
    private const double SmallestSquare = 1e-200;

    /// <summary>1/μ_j², or 0 for a kept column.</summary>
    public static double[] ColumnWeights(double[] mean, GroupLayout columns) =>
        [.. mean.Select((value, column) => columns.IsKept(column) ? 0 : 1 / Math.Max(SmallestSquare, value * value))];

    protected override TrainingSet Penalised(TrainingSet training) => training.Ungrouped();

    protected override CredibleRegion RegionOf(Cavi cavi, TrainingSet training, FitOptions options) =>
        CredibleRegion.Of(cavi, training, UHat.Mean) with
        {
            Precisions = [.. cavi.Precisions.SelectMany((precision, group) => Enumerable.Repeat(precision, training.Groups.Size(group)))],
            Weights = ColumnWeights(cavi.System.Mean, training.Scaling.Ungrouped().Groups),
        };
}
