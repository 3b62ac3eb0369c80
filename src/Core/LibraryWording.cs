namespace VgpencrCluster.Core;

/// <summary>The fits' messages speak of flags and formulas. This puts them in the terms of the public API.</summary>
internal static class LibraryWording
{
    /// <summary>A phrase comes before any flag that it holds.</summary>
    private static readonly (string CommandLine, string Library)[] Phrases =
    [
        ("every one of --repeats", "every repeat"),
        ("--repeats, --folds or --segments", "Repeats or the number of folds"),
        ("values for --fold-by", "labels for FoldScheme.Grouped"),
        ("leave out --no-standardize", "leave Standardize on"),
        ("'--partition rows'", nameof(CrossValidationOptions.ForceRowPartition)),
        ("every term is constant or inside keep()", "every group is constant or in KeptGroups"),
        ("'--rule min'", "SelectionRule.Min"),
        ("keep() terms", nameof(GroupedData.KeptGroups)),
        ("fewer terms or a lower df", "fewer columns"),
        ("--fold-column", "FoldScheme.Given"),
        ("--fold-by", "FoldScheme.Grouped"),
        ("--folds", "The number of folds"),
        ("--inner-folds", nameof(CrossValidationOptions.InnerFolds)),
        ("--repeats", nameof(CrossValidationOptions.Repeats)),
        ("--lambdas", nameof(VgpencrOptions.LambdaCount)),
        ("--max-cycles", nameof(VgpencrOptions.MaxCycles)),
        ("--path-tol", nameof(VgpencrOptions.PathTolerance)),
        ("--tol", nameof(VgpencrOptions.Tolerance)),
        ("--tau", nameof(VgpencrOptions.Tau)),
    ];

    public static string Of(string message) =>
        Phrases.Aggregate(message, (text, phrase) => text.Replace(phrase.CommandLine, phrase.Library, StringComparison.Ordinal));
}
