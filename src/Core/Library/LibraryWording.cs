namespace VgpencrCluster.Core;

/// <summary>Puts a diagnostic in the terms of the public API. An option that is not listed has its own name there.</summary>
internal static class LibraryWording
{
    public static string Of(Diagnostic diagnostic) => diagnostic.Text.In(option => option switch
    {
        UserOption.AdaptivePrior => "PriorKind.Adaptive",
        UserOption.Groups => nameof(GroupedData.GroupWeights),
        UserOption.FoldBy => "FoldScheme.Grouped",
        UserOption.FoldColumn => "FoldScheme.Given",
        UserOption.FullPosterior => "PosteriorKind.Full",
        UserOption.HybridPrior => "PriorKind.Hybrid",
        UserOption.Infer => $"{nameof(Vgpencr)}.{nameof(Vgpencr.Infer)}",
        UserOption.Keep => nameof(GroupedData.KeptGroups),
        UserOption.MinRule => "SelectionRule.Min",
        UserOption.NoStandardize => "Standardize = false",
        UserOption.PathTol => nameof(VgpencrOptions.PathTolerance),
        UserOption.RowPartition => nameof(CrossValidationOptions.ForceRowPartition),
        UserOption.Tol => nameof(VgpencrOptions.Tolerance),
        _ => option.ToString(),
    });
}
