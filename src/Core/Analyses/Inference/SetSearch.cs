using MathNet.Numerics;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Sets;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Finds the credible sets on all rows: the hybrid prior's search, the checks of its assumptions, and then the sampler.</summary>
internal sealed class SetSearch(Dataset dataset, FitOptions options, SetOrder order, Workspace workspace)
{
    /// <summary>With fewer groups, small effects are no background: each is worth a set of its own.</summary>
    private const int FewestForBackground = 50;

    /// <summary>A log Bayes factor of about 20 to 1.</summary>
    private const double ClearEvidence = 3;

    /// <summary>Inflations that differ by more than the first ratio are unlike, and by less than the second alike.</summary>
    private const double NoisyRatio = 2, CalmRatio = 1.25;

    private static readonly Estimation.Posterior.CaviOptions Precision = new() { Tolerance = 1e-3, MaxCycles = 60 };

    /// <summary>The sets may take this much memory, which is a kernel of about 11,000 rows.</summary>
    private const double MostBytes = 3.2e9;

    private readonly int _population = dataset.Groups.Droppable.Count(dataset.Header.Varies);

    /// <summary>The memory that the background takes.</summary>
    public static long Bytes(DatasetHeader data) =>
        (long)(sizeof(double) * SlotMemory.OfBackground(WholeBackground.StorageFor(data), data.RowCount, data.Groups));

    public static bool FitsHere(DatasetHeader data) =>
        Bytes(data) <= Math.Min(MostBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0);

    public SetResult Run()
    {
        // A worker may have the memory that its coordinator lacks.
        var obstacle = order.Obstacle == SetObstacle.TooLarge && FitsHere(dataset.Header) ? SetObstacle.None : order.Obstacle;
        try
        {
            return _population == 0 || obstacle != SetObstacle.None
                ? new([], obstacle)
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
        var search = Search(background);
        if (search.Clear is { HasOverflowed: true } or { Count: 0 })
        {
            return new([], search.Clear.HasOverflowed ? SetObstacle.Crowded : search.ClearWithout > 0 ? SetObstacle.Diffuse : default);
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
        var sets = Sample(background.Reduce(candidates.Groups).ToTrainingSet(search.NoisePrecision), clear, review);
        var passed = review.Of(Firsts(sets)).Passed;
        sets = [.. sets.Where(set => passed.ContainsKey(set.Groups[0])).OrderByDescending(set => passed[set.Groups[0]].ChiSquared)];
        var isCut = sets.ToLookup(set => candidates.Fringe.Overlaps(set.Groups));
        return new([.. isCut[false]])
        {
            DesignEffect = review.Inflation,
            Unbounded = [.. isCut[true].Select(set => set.Groups[0])],
            BackgroundFreedom = search.Freedom,
            Unplaced = Unplaced(clear, sets, review),
        };
    }

    /// <summary>
    /// Among near-copies, a background of few coefficients mimics one large effect, and wins only by not having to choose a group.
    /// So a small one must beat the clear groups even if that choice is free.
    /// </summary>
    private HybridSearch Search(Background background)
    {
        if (order.AllowsForBackground && _population >= FewestForBackground)
        {
            var search = HybridSearch.Run(background, Precision, multiple: 1);
            var choice = SpecialFunctions.BinomialLn(_population, search.ClearWithout);
            if (search.ClearWithout == 0 || search.Freedom >= FewestForBackground || search.Gain > choice + ClearEvidence)
            {
                return search;
            }
        }

        return HybridSearch.WithoutBackground(background, Precision);
    }

    /// <summary>One noisy carrier would take the evidence from all, so the calm ones are sampled again under their own inflation.</summary>
    private List<GroupSet> Sample(TrainingSet training, int[] clear, CarrierReview review)
    {
        var groups = new WhitenedGroups(training, workspace);
        var sources = Array.ConvertAll(groups.Sources, group => training.Scaling.SourceGroups[group]);
        var start = Enumerable.Range(0, sources.Length).Where(group => clear.Contains(sources[group]));
        List<GroupSet> Under(double inflation) => sources.Length == 0 ? []
            : CredibleSets.Of(groups, new CarrierSampler(groups, _population, inflation, workspace).Run(start), order.Level)
                .ConvertAll(set => set with { Groups = Array.ConvertAll(set.Groups, group => sources[group]) });

        var sets = Under(review.Inflation);
        var calm = review.Passed.Values.Select(carrier => carrier.Inflation).Where(own => NoisyRatio * own < review.Inflation).ToList();
        if (calm is [])
        {
            return sets;
        }

        var others = Under(calm.Max());
        var passed = review.Of(Firsts(others)).Passed;
        others.RemoveAll(set => !passed.TryGetValue(set.Groups[0], out var first) || first.Inflation > CalmRatio * calm.Max());
        return [.. others, .. sets.Where(set => !others.Exists(other => other.Groups.Intersect(set.Groups).Any()))];
    }

    private static int[] Firsts(IEnumerable<GroupSet> sets) => [.. sets.Select(set => set.Groups[0]).Order()];

    /// <summary>A clear group in no set may only have stood in for those that are, so it is tested beside them.</summary>
    private static int[] Unplaced(int[] clear, List<GroupSet> sets, CarrierReview review)
    {
        int[] rest = [.. clear.Except(sets.SelectMany(set => set.Groups))];
        var passed = rest is [] ? [] : review.Of([.. rest.Concat(Firsts(sets)).Order()]).Passed;
        return [.. rest.Where(passed.ContainsKey).OrderByDescending(group => passed[group].ChiSquared)];
    }
}
