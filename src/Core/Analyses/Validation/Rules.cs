namespace VgpencrCluster.Core.Analyses.Validation;

internal static class Rules
{
    /// <summary>In the order of reports: from the largest model to the smallest.</summary>
    public static IReadOnlyList<SelectionRule> All { get; } = [SelectionRule.Min, SelectionRule.Paired, SelectionRule.OneStandardError];

    /// <summary>The rule's word on the command line and in result files.</summary>
    public static string Word(this SelectionRule rule) => rule switch
    {
        SelectionRule.Min => "min",
        SelectionRule.Paired => "paired",
        SelectionRule.OneStandardError => "1se",
        _ => throw new ArgumentOutOfRangeException(nameof(rule)),
    };
}
