using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of cross-validation.</summary>
internal static class FoldSettings
{
    private static readonly FoldOptions Defaults = new();

    public static readonly Setting<int> Folds = Setting.Count("folds", "The number of folds.", Defaults.Folds, least: 2);

    public static readonly Setting<int> Repeats = Setting.Count("repeats", "The number of random partitions.", Defaults.Repeats, least: 1);

    public static readonly Setting<bool> Nested = Setting.Switch("nested", "Also tune lambda inside each fold, for an unbiased error.");

    public static readonly Setting<int> InnerFolds =
        Setting.Count("inner-folds", "The inner folds of --nested.", Defaults.InnerFolds, least: 2);

    public static readonly Setting<SelectionRule?> Rule = Setting.Custom(
        "rule", "paired|min|1se",
        "How lambda is picked from the curve. [default: paired for vgpencr, min for the other methods]", ParseRule, null);

    private static readonly Setting<PartitionChoice> Partition = Setting.Choice(
        "partition", "Deal single rows into folds, or blocks of rows; auto takes blocks above 100,000 rows.",
        ("auto", PartitionChoice.Auto), ("rows", PartitionChoice.Rows), ("blocks", PartitionChoice.Blocks));

    public static IReadOnlyList<Setting> All { get; } = [Folds, Repeats, Nested, InnerFolds, Rule, .. DataSettings.FoldColumns, Partition];

    public static FoldOptions Read(Settings settings) => new()
    {
        Kind = DataSettings.FoldKindOf(settings),
        Folds = settings.Get(Folds),
        Repeats = settings.Get(Repeats),
        Seed = settings.Get(MethodSettings.Seed),
        IsNested = settings.Get(Nested),
        InnerFolds = settings.Get(InnerFolds),
        Rule = settings.Get(Rule) ?? Method.Named(settings.Get(MethodSettings.Method)).DefaultRule,
        Partition = settings.Get(Partition),
        TunesTau = MethodSettings.TunesTau(settings),
    };

    /// <summary>Says so where none of these methods has a λ for the rule to pick.</summary>
    public static IEnumerable<Diagnostic> IdleRuleWarnings(Sentence option, IReadOnlyCollection<Method> methods) =>
        methods.Any(method => method.Takes(UserOption.Rule))
            ? []
            : methods.Distinct().Select(method =>
                new Diagnostic(Code.IdleOption, $"{option} has no effect on {method.Name}, which has no lambda to pick."));

    public static IEnumerable<Diagnostic> IdleRuleWarnings(Settings settings, IReadOnlyCollection<Method> methods) =>
        settings.IsGiven(Rule) ? IdleRuleWarnings($"{Rule}", methods) : [];

    private static SelectionRule? ParseRule(string text) =>
        Rules.All.Where(rule => rule.Word().Equals(text, StringComparison.OrdinalIgnoreCase)).ToList() is [var named]
            ? named
            : throw new FormatException("one of paired, min, 1se");
}
