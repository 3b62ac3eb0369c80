using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>What gives each row its stratum or its matched set.</summary>
/// <param name="Label">Such as "strata(sex, site)".</param>
/// <param name="Match">With the strata that the training rows had. A stored model of matched sets lists none.</param>
internal sealed record Strata(string Label, LevelMatch Match)
{
    public const int Missing = -2;

    /// <summary>As an input that makes no design column.</summary>
    public Feature Feature => Feature.Offset(Label, new Expression([new Step(Match: Match)]));

    public static Strata? Of(Feature feature) => feature.Input.SoleMatch is { } match ? new(feature.Label, match) : null;

    /// <summary>Each row's place among the strata from 0, or else <see cref="FactorLevels.Unseen"/> or <see cref="Missing"/>.</summary>
    public int[] Read(RowSelection rows) =>
        [.. Match.Source.ReadAll(rows).Select(level => level is null ? Missing : (int)Match.PlaceOf(level) - 1)];
}
