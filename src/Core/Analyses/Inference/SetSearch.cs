using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Sets;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Finds the credible sets on all rows: the hybrid prior's search, the checks of its assumptions, and then the sampler.</summary>
internal sealed class SetSearch(Dataset dataset, FitOptions options, SetOrder order, Workspace workspace)
{
    /// <summary>With fewer groups, small effects are no background: each is worth a set of its own.</summary>
    private const int FewestForBackground = 50;

    private static readonly Estimation.Posterior.CaviOptions Precision = new() { Tolerance = 1e-3, MaxCycles = 60 };

    private readonly int _population = dataset.Groups.Droppable.Count(dataset.Header.Varies);

    public SetResult Run()
    {
        try
        {
            return _population == 0 || order.Obstacle != SetObstacle.None
                ? new([], order.Obstacle)
                : WholeBackground.Use(dataset, options.Family, int.MaxValue, workspace, Find);
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code == Code.SingularPosterior)
        {
            // The tests and the intervals stand without the sets.
            return new([], SetObstacle.Singular);
        }
    }

    private SetResult Find(Background background)
    {
        var search = order.AllowsForBackground && _population >= FewestForBackground
            ? HybridSearch.Run(background, Precision, multiple: 1)
            : HybridSearch.WithoutBackground(background, Precision);
        if (search.Clear is { HasOverflowed: true } or { Count: 0 })
        {
            return new([], search.Clear.HasOverflowed ? SetObstacle.Crowded : search.HasAbsorbedAll ? SetObstacle.Diffuse : default);
        }

        int[] clear = [.. search.Clear.Members.Where(group => !dataset.Groups.IsKept(group))];
        var review = new CarrierReview(dataset, options, (1 - order.Level) / _population, clear, new(workspace.Cores)
        {
            Cancellation = workspace.Cancellation,
        });
        if (review.HasDependentRows)
        {
            return new([], SetObstacle.DependentRows) { DesignEffect = review.ClusterEffect };
        }

        var candidates = Candidates.Of(background, search);
        var training = background.Reduce(candidates.Groups).ToTrainingSet(search.NoisePrecision);
        var groups = new WhitenedGroups(training, workspace);
        var sources = Array.ConvertAll(groups.Sources, group => training.Scaling.SourceGroups[group]);
        var start = Enumerable.Range(0, sources.Length).Where(group => clear.Contains(sources[group]));
        var sets = sources.Length == 0 ? []
            : CredibleSets.Of(groups, new CarrierSampler(groups, _population, review.Inflation, workspace).Run(start), order.Level)
                .ConvertAll(set => set with { Groups = Array.ConvertAll(set.Groups, group => sources[group]) });

        var firsts = review.Of([.. sets.Select(set => set.Groups[0]).Order()]);
        var isCut = sets.Where(set => firsts.Strengths.ContainsKey(set.Groups[0])).OrderByDescending(set => firsts.Strengths[set.Groups[0]])
            .ToLookup(set => candidates.Fringe.Overlaps(set.Groups));
        return new([.. isCut[false]])
        {
            DesignEffect = review.Inflation,
            Unbounded = [.. isCut[true].Select(set => set.Groups[0])],
            BackgroundFreedom = search.Freedom,
        };
    }
}
