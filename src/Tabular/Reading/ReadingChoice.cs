using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Decides whether a table is read in batches. That depends on the job alone, never on the cluster.</summary>
internal static class ReadingChoice
{
    public const string TooWide = "the design has too many columns or levels for its rows";

    /// <summary>Beyond this, the blocks' moments take too long to send.</summary>
    private const int MostColumns = 1500;

    /// <summary>Looks at one header and takes the parts' checksums. Where the answer is an obstacle, nothing has been warned of.</summary>
    public static (ReadingPlan? Plan, Sentence? Obstacle) Plan(string path, FrameOptions frame, AnalysisOptions options, string job)
    {
        if (ObstacleIn(path, frame, options) is { } obstacle)
        {
            return (null, obstacle);
        }

        var warnings = new List<Diagnostic>();
        var planner = new FramePlanner(TableReader.SourceName(path), frame, warnings.Add);
        var listing = PartListing.Of(path, warnings.Add);
        var columns = PartColumns.Choose(listing, frame.Table, planner.Request);
        var width = planner.PlanOfHeader.Terms.Sum(term =>
            term.Predictors.SelectMany(predictor => predictor.Features).Aggregate(1.0, (product, each) => product * LikelyWidth(each)));
        if (width > MostColumns)
        {
            return (null, TooWide);
        }

        var blockBytes = BlockSums.BytesFor((long)(options.Validation?.Folds ?? 2) * Partitioner.BlocksPerFold, (long)width);
        var input = new ReadingInput(
            listing.Source, ReadingInput.Divide(listing.Parts, blockBytes), columns, frame.Table, [.. planner.PlanOfHeader.Columns],
            job + (frame.GroupMapPath is { } map ? PartVersion.ChecksumOf(map) : ""));
        var plan = new ReadingPlan(input, planner, frame, options) { BytesPerSlot = (384L << 20) + blockBytes };
        plan.Warnings.AddRange(warnings);
        return (plan, null);
    }

    /// <summary>Why no worker can read the table, be it in batches or by a <see cref="RowRecipe"/>.</summary>
    public static Sentence? ObstacleToWorkers(string path, FrameOptions frame) =>
        !PartListing.IsMeantBy(path) ? (Sentence)"the table is one file, and not a folder or a pattern of parts"
        : frame.Table is not { GenotypesPrefix: null, MatrixPath: null } ? (Sentence)"genotypes or a matrix go with the table"
        : frame.Family is { FitsFromMoments: false } && frame.GroupMapPath is { } map && PartListing.IsMeantBy(map)
            ? (Sentence)$"{UserOption.Groups} is not one file"
        : null;

    private static Sentence? ObstacleIn(string path, FrameOptions frame, AnalysisOptions options) =>
        ObstacleToWorkers(path, frame) is { } obstacle ? obstacle
        : !options.Fit.Family.FitsFromMoments ? (Sentence)$"the {options.Fit.Family.Word} family needs all rows, and no worker can join"
        : options.Fit.Posterior == PosteriorKind.Screened ? (Sentence)"the screened posterior needs all rows"
        : options.Validation?.Partition == PartitionChoice.Rows ? (Sentence)$"{UserOption.RowPartition} needs all rows"
        : frame.Missing == MissingPolicy.Indicator ? (Sentence)$"{UserOption.Missing:indicator} needs all rows"
        : options.PredictsEveryRow ? (Sentence)"every row is to be predicted"
        : null;

    private static int LikelyWidth(FeatureRequest feature) => feature.Kind switch
    {
        BasisKind.Column or BasisKind.Number => 1,
        BasisKind.NaturalSpline => 1 + (feature.Knots?.Length ?? feature.KnotCount),
        _ => feature.Degree + (feature.Knots?.Length ?? feature.KnotCount),
    };
}
