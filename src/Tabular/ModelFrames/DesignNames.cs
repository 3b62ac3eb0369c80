using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>What messages call a design's groups and columns.</summary>
internal static class DesignNames
{
    public static Names Of(Design design, string source) => new(
        source,
        group => design.Groups[group].Name,
        column => design.Groups.SelectMany(group => group.ColumnNames).ElementAtOrDefault(column) ?? $"the response {design.ResponseName}")
    {
        IsFactor = design.HasOnlyFactors,
        Factors = [.. FactorsOf(design)],
    };

    private static IEnumerable<FactorColumns> FactorsOf(Design design)
    {
        foreach (var (index, term, start) in design.PlacedTerms())
        {
            if (term is [var only] && design.Features[only] is { Basis: FactorBasis factor, Label: var label })
            {
                var group = design.Groups[index];
                yield return new(group.Terms.Count == 1 ? group.Name : label, index, start, factor.Levels, factor.HasFirst);
            }
        }
    }
}
