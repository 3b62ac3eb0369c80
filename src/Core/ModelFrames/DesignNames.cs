using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Formulas.Bases;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.ModelFrames;

/// <summary>What messages call a design's groups and columns.</summary>
internal static class DesignNames
{
    public static Names Of(Design design, string source) => new(
        source,
        group => design.Groups[group].Name,
        column => design.Groups.SelectMany(group => group.ColumnNames).ElementAtOrDefault(column) ?? $"the response {design.ResponseName}")
    {
        IsFactor = design.HasOnlyFactors,
        Levels = group => design.Groups[group].Terms is [[var only]] ? (design.Features[only].Basis as FactorBasis)?.Levels : null,
    };
}
