using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>A column that a formula reads as levels.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="IsFactor">Whether its values name a factor's levels, and are not just compared with some.</param>
/// <param name="Mentioned">The levels that the formula or the model lists for it.</param>
internal sealed record LevelColumn(string Name, bool IsFactor, IReadOnlySet<string> Mentioned)
{
    /// <summary>Those of a formula, and the column that steers the folds.</summary>
    public static List<LevelColumn> In(FormulaPlan plan, FrameOptions options) => Merge(
        plan.Inputs.SelectMany(request => UsesIn(request.Input, request.Kind == BasisKind.Factor ? [] : null))
            .Concat(options.FoldColumn is var (_, name) ? [new Use(name, IsFactor: true, [])] : []));

    public static List<LevelColumn> In(IEnumerable<Feature> features) =>
        Merge(features.SelectMany(feature => UsesIn(feature.Input, (feature.Basis as FactorBasis)?.Levels)));

    /// <summary>
    /// Each way in which the column writes a number, in order. Of a column that is only compared, such as a measurement,
    /// just the values that it is compared with.
    /// </summary>
    public List<(string Spelling, double Number)> NumbersIn(Table table)
    {
        var column = table[Name];
        var mentioned = IsFactor ? null : Mentioned.Select(ColumnCodes.NumberOf).ToHashSet();
        return [.. (column.NumberCount == 0 ? [] : table.DistinctCells(column))
            .Where(cell => column.Decode(cell) is var number && !double.IsNaN(number) && mentioned?.Contains(number) != false)
            .Select(cell => (Spelling: column.Format(cell), Number: column.Decode(cell)))
            .OrderBy(cell => cell.Number).ThenBy(cell => cell.Spelling, StringComparer.Ordinal)];
    }

    private static List<LevelColumn> Merge(IEnumerable<Use> all) =>
    [
        .. all.GroupBy(use => use.Name)
            .Select(uses => new LevelColumn(uses.Key, uses.Any(use => use.IsFactor), uses.SelectMany(use => use.Levels).ToHashSet()))

            // is.na(x) matches a column with no level at all.
            .Where(column => column.IsFactor || column.Mentioned.Count > 0),
    ];

    /// <summary>A factor comes with its levels as far as they are known, and a number with null.</summary>
    private static IEnumerable<Use> UsesIn(Expression input, IReadOnlyList<string>? levels) =>
        levels is not null && input.BareColumn is { } name
            ? [new Use(name, IsFactor: true, levels)]
            : UsesInMatches(input, isFactor: levels is not null && input.SoleMatch is not null);

    private static IEnumerable<Use> UsesInMatches(Expression input, bool isFactor) =>
        input.Steps.Select(step => step.Match).OfType<LevelMatch>().SelectMany(match =>
        {
            var parts = match.Source.Walk().ToList();
            List<string> levels =
            [
                .. match.Levels,
                .. parts.OfType<Category.Recoded>().SelectMany(part => part.Match.Levels),
                .. parts.OfType<Category.Releveled>().Select(part => part.Reference).OfType<string>(),
            ];
            var namesLevels = isFactor || match.Source is not Category.Column;
            return parts.OfType<Category.Column>().Select(column => new Use(column.Name, namesLevels, levels))
                .Concat(parts.Select(part => part.Input).OfType<Expression>().SelectMany(inner => UsesIn(inner, null)));
        });

    private sealed record Use(string Name, bool IsFactor, IReadOnlyList<string> Levels);
}
