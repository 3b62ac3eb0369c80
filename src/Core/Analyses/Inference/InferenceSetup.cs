using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Meinshausen, Meier and Bühlmann's repeated sample splitting, on one dataset.</summary>
/// <param name="Analysis">The dataset, with halves as its two folds.</param>
/// <param name="Level">Of the intervals.</param>
internal sealed record InferenceSetup(AnalysisSetup Analysis, double Level) : IDisposable
{
    public const int DefaultRepeats = 50;
    public const double DefaultLevel = 0.95;
    private const int InnerFolds = 5;

    /// <summary>Each half needs two, so that one is left when an inner fold is held out.</summary>
    private const int FewestEvents = 4;

    public FoldOptions Folds => Analysis.Options.Validation!;

    public bool WantsSets { get; init; } = true;

    /// <summary>What is known before any fit to keep the credible sets from being sought.</summary>
    public SetObstacle SetObstacle =>
        !WantsSets ? SetObstacle.NotWanted : SetSearch.FitsHere(Data) ? SetObstacle.None : SetObstacle.TooLarge;

    /// <summary>A half's refit has up to one and a half times its limit of columns, and any refit holds four matrices.</summary>
    public long BytesPerSlot => Math.Max(Analysis.BytesPerSlot, SetObstacle == SetObstacle.None ? SetSearch.Bytes(Data) : 0)
        + ((long)sizeof(double) * Data.RowCount * Math.Max(
            3 * Math.Min(Data.Groups.Columns, RefitLimits.InMemory(Data.RowCount / 2)),
            4 * Math.Min(Data.Groups.Columns, RefitLimits.OfAll(Analysis.Options.Fit.Family, Data.Outcomes!))));

    /// <summary>What gets an interval in a kept or significant group. By default, each of its coefficients does.</summary>
    public Func<int, IEnumerable<Contrast>> ContrastsOf { get; init; } = group =>
        Enumerable.Range(Analysis.Dataset.Groups.Start(group), Analysis.Dataset.Groups.Size(group)).Select(Contrast (at) => new([at], [1]));

    private DatasetHeader Data => Analysis.Dataset.Header;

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
        var (kind, labels) = SetFolds.Steering(observations, options.Fit.Family, options.Validation);
        var rows = new Partitioner(kind, observations.RowCount, labels ?? []);
        var items = rows.IndependentItems;
        if (items < 2 * InnerFolds)
        {
            throw new InputException(Code.BadFolds,
                $"{source} has only {items} {FoldChecks.Noun(rows)}. Selecting on one half and testing on the other needs "
                + $"{2 * InnerFolds} at the least.{SetFolds.IfFew(kind)}");
        }

        var (groups, outcomes) = (observations.Groups, Outcomes.Of(observations));
        if (options.Fit.Family.EventCount(outcomes) is > 0 and < FewestEvents and var events)
        {
            throw new InputException(Code.NoEvents,
                $"In {source}, {Wording.Count((int)events, "row")} {(events == 1 ? "has" : "have")} an event, or the rarer outcome. So few "
                + $"events cannot be split into halves, one to select and one to test. That takes {FewestEvents} at the least.");
        }

        var (kept, most) = (groups.KeptColumns, RefitLimits.OfAll(Family.Gaussian, outcomes));
        if (kept > most)
        {
            throw new InputException(Code.TooLarge,
                $"{UserOption.Keep} holds {kept:N0} columns, and the {outcomes.Count:N0} rows of {source} can give intervals for "
                + $"{most:N0}. Keep fewer terms.");
        }
    }

    /// <summary>Runs the job on this process's threads.</summary>
    public Findings Run(int slots, Action<double>? progress, CancellationToken cancellation)
    {
        var plan = new InferencePlan(this);
        LocalRun.Run(plan, team => new SplitTester(Analysis.Dataset, team).Run, slots, progress, cancellation);
        return plan.Finish();
    }

    public void Dispose() => Analysis.Dispose();
}
