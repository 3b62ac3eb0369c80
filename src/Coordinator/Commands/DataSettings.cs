using System.CommandLine;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options that turn a file into a regression problem, shared by every command that takes a formula.</summary>
internal static class DataSettings
{
    public static readonly Argument<string?> Data = new("DATA")
    {
        Description = "The table: CSV or TSV (also .gz), xlsx or Parquet; a folder or a quoted pattern of parts; any of these at "
            + "s3://BUCKET/KEY; or - for standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static readonly Setting<string?> Formula =
        Setting.Text("formula", "F", "The model in R's notation, such as \"y ~ ns(., df=4)\". Each term is one group.");

    public static readonly Setting<Family> Family = Setting.Choice(
        "family", "The kind of response: a measurement, yes or no, a count, or Surv(time, status).",
        [.. Core.Problem.Families.Family.All.DistinctBy(family => family.Kind).Select(family => (family.Word, family))]);

    public static readonly Setting<string?> Event = Setting.Text(
        "event", "LEVEL", "The class of a binary response, or the status in Surv(), that is the event. [default: 1, or the later word]");

    public static readonly Setting<string?> Groups =
        Setting.Path("groups", "MAP.csv", "A table with the columns 'column', 'group' and optionally 'weight' that groups terms.");

    public static readonly Setting<Window?> Window = Setting.Custom<Window?>(
        "window", "SIZE", "Group the variants of --genotypes by windows of a length, such as 100kb, or of a number of variants.",
        Tabular.Attachments.Window.Parse, null);

    public static readonly Setting<string?> Weights = Setting.Text("weights", "COL", "A column of weights for the rows.");

    public static readonly Setting<MissingPolicy> Missing = Setting.Choice(
        "missing", "Drop rows with missing values, refuse them, or keep those that lack only predictors and mark what is missing.",
        ("drop", MissingPolicy.Drop), ("error", MissingPolicy.Error), ("indicator", MissingPolicy.Indicator));

    public static readonly Setting<string?> FoldColumn = Setting.Text(
        "fold-column", "COL", "A column that gives each row's fold.");

    public static readonly Setting<string?> FoldBy =
        Setting.Text("fold-by", "COL", "Keep rows with the same value, such as a subject's, in one fold.");

    public static readonly Setting<string?> Stratify = Setting.Text(
        "stratify", "COL", "Spread this column's values evenly over the folds.");

    public static IReadOnlyList<Setting> All { get; } =
        [Formula, Family, Event, Groups, Window, Weights, Missing, .. TableSettings.All];

    public static IReadOnlyList<Setting<string?>> FoldColumns { get; } = [FoldColumn, FoldBy, Stratify];

    public static ModelFrame Load(Settings settings, PriorKind prior, Action<Diagnostic> warn) =>
        ModelFrame.Load(settings.RequirePath(Data), Read(settings, prior), warn);

    /// <summary>Refuses what is wrong whatever the table holds.</summary>
    public static void Check(Settings settings, PriorKind prior)
    {
        _ = settings.RequirePath(Data);
        _ = FormulaParser.Parse(Read(settings, prior).Formula);
    }

    public static FrameOptions Read(Settings settings, PriorKind prior)
    {
        settings.RefuseTogether([.. FoldColumns]);
        settings.RefuseTogether(Groups, Window);
        if (settings.IsGiven(Window) && !settings.IsGiven(TableSettings.Genotypes))
        {
            throw new InputException($"{Window} needs {TableSettings.Genotypes}, whose .bim gives each variant's place.");
        }

        return new FrameOptions(settings.Require(Formula))
        {
            Table = TableSettings.Read(settings),
            Family = settings.Get(Family),
            Event = settings.Get(Event),
            Prior = prior,
            GroupMapPath = settings.Get(Groups),
            Window = settings.Get(Window),
            WeightColumn = settings.Get(Weights),
            FoldColumn = FoldColumnOf(settings),
            Missing = settings.Get(Missing),
        }.WithSpecialTerms();
    }

    /// <summary>The family that fits the formula, which for a binary response depends on whether that has strata().</summary>
    public static Family FamilyOf(Settings settings, Ties ties) =>
        Implied(settings, Core.Problem.Families.Family.Of(settings.Get(Family).Kind, ties)).Family;

    /// <summary>What the column that steers the folds means, be it named by an option or in cluster().</summary>
    public static FoldKind FoldKindOf(Settings settings) => Implied(settings, settings.Get(Family)).FoldColumn?.Option switch
    {
        UserOption.FoldColumn => FoldKind.Given,
        UserOption.FoldBy => FoldKind.Grouped,
        UserOption.Stratify => FoldKind.Stratified,
        _ => FoldKind.Random,
    };

    private static (UserOption, string)? FoldColumnOf(Settings settings) =>
        FoldColumns.FirstOrDefault(settings.IsGiven) is { } given ? (given.ToUserOption(), settings.Require(given)) : null;

    /// <summary>A study has no formula.</summary>
    private static FrameOptions Implied(Settings settings, Family family) =>
        new FrameOptions(settings.Get(Formula) ?? "") { Family = family, FoldColumn = FoldColumnOf(settings) } is var options
        && settings.IsGiven(Formula) ? options.WithSpecialTerms() : options;
}
