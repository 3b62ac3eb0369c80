using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>
/// Sets rest on a quadratic with independent rows and the family's own noise. This refits some carriers by the likelihood itself,
/// with a sandwich, to see which of them hold up and by how much the quadratic overstates the evidence.
/// </summary>
internal sealed class CarrierReview
{
    /// <summary>Up to this design effect, beside two of its standard errors, dividing the evidence by it is remedy enough.</summary>
    private const double MildClusterEffect = 1.25;

    private readonly Dataset _dataset;
    private readonly FitOptions _options;
    private readonly Workspace _workspace;
    private readonly double _threshold;
    private readonly int[] _carriers;

    /// <param name="dataset">With its outcomes.</param>
    /// <param name="options">Name the family.</param>
    /// <param name="threshold">The p-value that a carrier must reach.</param>
    /// <param name="carriers">In ascending order.</param>
    /// <param name="workspace">The slot's. The background's own training set must not be in it.</param>
    public CarrierReview(Dataset dataset, FitOptions options, double threshold, int[] carriers, Workspace workspace)
    {
        (_dataset, _options, _workspace, _threshold, _carriers) = (dataset, options, workspace, threshold, carriers);
        int[] rows = [.. Enumerable.Range(0, dataset.Header.RowCount)];
        var inflations = new List<double>();
        foreach (var batch in Batches())
        {
            var refit = new Refit(dataset, options, default, rows, [.. batch.Concat(dataset.Groups.Kept).Order()], workspace);
            ClusterEffect = Math.Max(ClusterEffect, refit.ClusterEffect());
            var own = batch.ToDictionary(carrier => carrier, refit.Inflation);
            inflations.AddRange(own.Values.Where(double.IsFinite));

            // Rounding keeps the system's last bits out of the result.
            foreach (var test in batch.Select(refit.Test).Where(test => (float)test.P() <= threshold))
            {
                var inflation = Math.Max(ClusterEffect, own[test.Group]);
                Passed[test.Group] = (test.Classical.Value * test.Classical.Freedom, inflation);
                Inflation = Math.Max(Inflation, inflation);
            }
        }

        // Overstated evidence admits false carriers, beside which a true one fails. The median counts those, and no lone outlier.
        var usual = inflations.Order().ElementAtOrDefault((inflations.Count - 1) / 2);
        Inflation = Math.Max(Inflation, Math.Max(usual, ClusterEffect));
    }

    /// <summary>The carriers that pass both of their tests.</summary>
    public Dictionary<int, (double ChiSquared, double Inflation)> Passed { get; } = [];

    /// <summary>The most by which a score varies more than the quadratic claims, or 1.</summary>
    public double Inflation { get; } = 1;

    /// <inheritdoc cref="Refit.ClusterEffect"/>
    public double ClusterEffect { get; } = 1;

    public bool HasDependentRows => _dataset.Items is { Kind: FoldKind.Grouped, IndependentItems: var clusters }
        && ClusterEffect > MildClusterEffect + (2 * Math.Sqrt(2.0 / clusters));

    /// <summary>The same of other carriers.</summary>
    public CarrierReview Of(int[] carriers) =>
        carriers.SequenceEqual(_carriers) ? this : new(_dataset, _options, _threshold, carriers, _workspace);

    /// <summary>All at once, unless their rows would not fit in memory.</summary>
    private IEnumerable<List<int>> Batches()
    {
        var (room, batch) = (RefitLimits.InMemory(_dataset.Header.RowCount), new List<int>());
        foreach (var carrier in _carriers)
        {
            if (batch.Count > 0 && batch.Append(carrier).Sum(_dataset.Groups.Size) > room)
            {
                yield return batch;
                batch = [];
            }

            batch.Add(carrier);
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
