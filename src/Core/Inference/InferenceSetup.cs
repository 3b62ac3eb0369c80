using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Planning;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Inference;

/// <summary>Meinshausen, Meier and Bühlmann's repeated sample splitting: its units, and what follows from their results.</summary>
/// <param name="Analysis">The dataset, with halves as its two folds.</param>
/// <param name="Level">Of the intervals.</param>
internal sealed record InferenceSetup(AnalysisSetup Analysis, double Level) : IDisposable
{
    public const int DefaultRepeats = 50;
    public const double DefaultLevel = 0.95;
    private const int InnerFolds = 5;

    /// <summary>A group that so many halves select is adjusted for, significant or not.</summary>
    private const double Frequent = 0.5;

    /// <summary>With fewer clusters than this, a half has too few to estimate a variance from.</summary>
    private const int FewClusters = 30;

    /// <summary>Each half needs two, so that one is left when an inner fold is held out.</summary>
    private const int FewestEvents = 4;

    public int Repeats => Folds.Repeats;

    public long BytesPerSlot => Analysis.BytesPerSlot
        + (3L * sizeof(double) * Data.RowCount * Math.Min(Data.Groups.Columns, RefitLimits.InMemory(Data.RowCount / 2)));

    private FoldOptions Folds => Analysis.Options.Validation!;

    private DatasetHeader Data => Analysis.Dataset.Header;

    private FitOptions Fit => Analysis.Options.Fit;

    /// <summary>The options with which the dataset is to be prepared.</summary>
    public static AnalysisOptions Halving(AnalysisOptions options, FoldKind kind, int repeats, long seed) => options with
    {
        Segments = 1,
        IsForInference = true,
        Validation = new FoldOptions
        {
            Kind = kind,
            Folds = 2,
            Repeats = repeats,
            Seed = seed,
            IsNested = true,
            InnerFolds = InnerFolds,
            Rule = SelectionRule.Min,
            Partition = PartitionChoice.Rows,
        },
    };

    /// <summary>Refuses data that cannot be halved, before <see cref="AnalysisSetup.Prepare"/> would in the words of folds.</summary>
    public static void RefuseTooSmall(IObservations observations, AnalysisOptions options, string source)
    {
        var isGrouped = options.Validation!.Kind == FoldKind.Grouped;
        var items = isGrouped ? observations.FoldLabels!.Max() + 1 : observations.RowCount;
        if (items < 2 * InnerFolds)
        {
            var noun = isGrouped ? (Sentence)$"different values for {UserOption.FoldBy}" : "usable rows";
            throw new InputException(Code.BadFolds,
                $"{source} has only {items} {noun}. Selecting on one half and testing on the other needs {2 * InnerFolds} at the least.");
        }

        var (groups, outcomes) = (observations.Groups, Outcomes.Of(observations));
        if (RefitLimits.Events(options.Fit.Family, outcomes) is > 0 and < FewestEvents and var events)
        {
            throw new InputException(Code.NoEvents,
                $"In {source}, {Wording.Count((int)events, "row")} {(events == 1 ? "has" : "have")} an event, or the rarer outcome. So few "
                + $"events cannot be split into halves, one to select and one to test. That takes {FewestEvents} at the least.");
        }

        var (kept, most) = (groups.Columns - groups.Droppable.Sum(groups.Size), RefitLimits.OfAll(ResponseFamily.Gaussian, outcomes));
        if (kept > most)
        {
            throw new InputException(Code.TooLarge,
                $"{UserOption.Keep} holds {kept:N0} columns, and the {outcomes.Count:N0} rows of {source} can give intervals for "
                + $"{most:N0}. Keep fewer terms.");
        }
    }

    /// <summary>Counted from 0.</summary>
    public SplitOrder OrderFor(int repeat) =>
        new(new Split(Folds.Seed, Folds.Folds, Folds.InnerFolds, repeat + 1, Fold: 1, InnerFold: 0), Fit, Analysis.Options.GridSize);

    /// <summary>From each repeat's result in turn.</summary>
    public Findings Conclude(IReadOnlyList<SplitResult> splits, CancellationToken cancellation)
    {
        var (groups, workspace) = (Data.Groups, new Workspace(CorePool.Alone) { Cancellation = cancellation });
        var tested = splits.SelectMany(split => split.Tests).ToLookup(test => test.Group);
        int[] all = [.. Enumerable.Range(0, groups.Count)], kept = Array.FindAll(all, groups.IsKept);
        var frequencies = Array.ConvertAll(all, group => groups.IsKept(group) ? 1 : (double)tested[group].Count() / splits.Count);
        var pValues = SplitPValues.Combine(
            [.. splits.Select(split => Array.ConvertAll(split.Tests, test => (test.Group, test.P())))], groups.Count);
        var significant = Array.FindAll(all, group => Findings.IsSignificant(pValues[group], Level));
        var model = Adjusted([.. kept, .. significant], frequencies);

        var (fits, warnings) = (new SortedDictionary<int, Estimates>(), Warnings(splits).ToList());
        void Report(int[] reported, Refit refit)
        {
            var estimates = refit.Profiled(reported, Level);
            Array.ForEach(reported, group => fits[group] = estimates);
            warnings.AddRange(refit.Diverging is [_, ..] && !warnings.Exists(warning => warning.Code == Code.Separation)
                ? [new(Code.Separation, $"Separation, by {refit.Culprits(Analysis.Names)}: without a penalty those coefficients have no "
                    + $"finite estimate, so read only the one finite limit of each interval. Check that no term gives the outcome away, "
                    + $"and merge a rare level with the one most like it.")]
                : []);
        }

        var most = RefitLimits.OfAll(Fit.Family, Data.Outcomes!);
        ConfounderSearch NewSearch() => new(Analysis.Dataset, Fit, default, [.. Enumerable.Range(0, Data.RowCount)], most, workspace);
        if (significant.Length > 0)
        {
            Report(significant, NewSearch().Run(model, significant));
        }

        // Where the rows can bear every group, no confounder can be missed.
        var (search, takesAll) = (NewSearch(), groups.Columns <= most);
        var adjusted = kept.Length > 0 ? search.Run(takesAll ? all : model, kept, takesDoubtful: true) : null;
        var ownPValues = kept.ToDictionary(group => group, group => adjusted!.Test(group).P());
        if (adjusted is not null)
        {
            Report(kept, adjusted);
            Array.ForEach(kept, group => pValues[group] = Math.Min(1, kept.Length * ownPValues[group]));
            warnings.AddRange(takesAll || !Data.HasChoice ? [] : [PartlyAdjusted(adjusted.Layout.Droppable.Count(), search.HasOverflowed)]);
        }

        return new Findings(Data, Analysis.Options, Level, frequencies, pValues, fits, warnings)
        {
            AdjustedFor = adjusted?.Layout.Droppable.Count(),
            OwnPValues = ownPValues,
        };
    }

    public void Dispose() => Analysis.Dispose();

    /// <summary>The groups that get intervals, and the most frequent others that there is room for.</summary>
    private int[] Adjusted(int[] reported, double[] frequencies)
    {
        var room = RefitLimits.OfAll(Fit.Family, Data.Outcomes!) - reported.Sum(Data.Groups.Size);
        var frequent = Data.Groups.Droppable.Except(reported).Where(group => frequencies[group] >= Frequent)
            .OrderByDescending(group => frequencies[group]).TakeWhile(group => (room -= Data.Groups.Size(group)) >= 0);
        return [.. reported.Concat(frequent).Order()];
    }

    private Diagnostic PartlyAdjusted(int count, bool hasOverflowed) => new(Code.PartlyAdjusted,
        $"The rows cannot bear all the groups at once, so the kept terms are adjusted for {count:N0} of the "
        + $"{Data.Groups.Droppable.Count():N0} others: those that predict the response or a kept column. "
        + (hasOverflowed ? "Some clear predictors of a kept column found no room, and" : "Many confounders that are too weak to find")
        + " can still bias the kept terms' intervals.");

    private IEnumerable<Diagnostic> Warnings(IReadOnlyList<SplitResult> splits)
    {
        var ofFits = new FitWarnings(Fit, Data.HasChoice);
        splits.SelectMany(split => split.Fits).ToList().ForEach(ofFits.Note);
        foreach (var warning in ofFits.OfFits())
        {
            yield return warning;
        }

        if (splits.Count(split => split.WasCut) is var cut && 2 * cut > splits.Count && Data.HasChoice)
        {
            yield return new(Code.SelectionCut,
                $"In {cut:N0} of {splits.Count:N0} splits, the best model had more columns than the other half can test, and was "
                + $"cut short. Real effects may be missed, and a group that is correlated with a missed one may look significant. "
                + $"Use fewer columns for each term, or more rows.");
        }

        if (Data.Items is { Kind: FoldKind.Grouped, IndependentItems: < FewClusters and var clusters })
        {
            yield return new(Code.FewClusters,
                $"{UserOption.FoldBy} has only {clusters} different values. Standard errors from so few clusters are rough, "
                + $"and the tests have little power.");
        }
    }
}
