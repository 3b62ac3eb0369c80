using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Finds the strata that some rows have.</summary>
internal static class StrataLearner
{
    /// <summary>From a request whose levels have been learned from the whole table. Only those of these rows stay.</summary>
    public static Strata Learn(FeatureRequest request, RowSelection rows)
    {
        var match = request.Input.SoleMatch!;
        var found = match.Source.ReadAll(rows).ToHashSet();
        return new(request.Label, new LevelMatch(match.Source, [.. match.Levels.Where(found.Contains)]));
    }
}
