using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Decides which columns are numbers and which are factors, and refuses those that are doubtfully either.</summary>
internal static partial class ColumnTypes
{
    private const int InspectedTexts = 1000;

    // With more levels than this, most of them rare, a text column names rows and not categories.
    private const int FewLevels = 20;

    /// <summary>
    /// The plan with no <see cref="BasisKind.Column"/> left in it, and without empty columns that only a wildcard took in.
    /// </summary>
    public static FormulaPlan Settle(FormulaPlan plan, Table table, Action<Diagnostic> warn)
    {
        if (table.RowCount == 0)
        {
            throw new InputException(Code.NothingToFit, $"{table.Source} has a header but no rows.");
        }

        var empty = plan.Predictors.Select(predictor => predictor.WildcardColumn).OfType<string>()
            .Where(name => table[name].FilledCount == 0).ToHashSet();
        if (empty.Count > 0)
        {
            warn(new(Code.ColumnLeftOut, $"{table.Source}: left out for having no values: {Wording.QuoteAll(empty)}."));
            plan = plan with { Terms = [.. plan.Terms.Where(term => !term.Columns.Any(empty.Contains))] };
        }

        plan = plan with { Response = plan.Response.Select(part => SettleResponse(part, plan.Response, table)) };
        foreach (var offset in plan.Offsets.Append(plan.Strata).OfType<FeatureRequest>())
        {
            RequireNumbers(table, offset.Input, _ => $"{offset.Label} needs numbers.");
        }

        var declared = plan.Predictors.SelectMany(predictor => predictor.Features)
            .Where(feature => feature.Kind == BasisKind.Factor).Select(feature => feature.Input.BareColumn).ToHashSet();
        return plan.Select((feature, predictor) => Settle(feature, predictor, table, declared));
    }

    /// <summary>Refuses text in the expression's columns. <paramref name="advice"/> ends the message about a column.</summary>
    public static void RequireNumbers(Table table, Expression input, Func<string, Sentence> advice)
    {
        if (input.NumberColumns.Select(name => table[name]).FirstOrDefault(each => each.TextCount > 0 && !each.IsLogical) is { } column)
        {
            throw NotANumber(table, column, advice(FormulaLexer.Spell(column.Name)));
        }
    }

    /// <summary>Only a binary response or a status can be a bare column or a factor. Its classes are counted later.</summary>
    private static FeatureRequest SettleResponse(FeatureRequest part, ResponseRequest response, Table table)
    {
        if (part is { Kind: BasisKind.Column or BasisKind.Factor, Input.BareColumn: { } name })
        {
            // A declared factor keeps the order of its levels, even if they are TRUE and FALSE.
            var isFactor = part.Kind == BasisKind.Factor
                || table[name] is { TextCount: > 0 } and ({ IsLogical: false } or { DeclaredLevels: not null });
            return part with { Kind = isFactor ? BasisKind.Factor : BasisKind.Number, IsLogical = table[name].IsLogical };
        }

        RequireNumbers(table, part.Input, column =>
            part.IsLogical ? $"Text can be compared only with a level in quotes, as in {column} == \"level\"."
            : part.Label != response.Label ? $"In {response.Label}, {part.Label} must be a number."
            : part.Input.BareColumn is { } bare && table[bare].NumberCount == 0
                ? (Sentence)$"The response must be a number. For two classes, give {UserOption.Family:binomial}."
            : "The response must be a number.");
        return part;
    }

    private static FeatureRequest Settle(
        FeatureRequest feature, Predictor predictor, Table table, HashSet<string?> declaredFactors)
    {
        if (feature is { Kind: BasisKind.Column, Input.BareColumn: { } name })
        {
            var isText = table[name] is { TextCount: > 0 } or { DeclaredLevels: not null };
            if (isText && !declaredFactors.Contains(name) && table[name].DeclaredLevels is null)
            {
                RefuseDoubtfulFactor(table, table[name]);
            }

            return feature with { Kind = isText ? BasisKind.Factor : BasisKind.Number };
        }

        if (feature.Kind != BasisKind.Factor || feature.Input.BareColumn is null)
        {
            var compares = feature.Input.Steps.Any(step => step.Operation is Operation.Equal or Operation.Unequal);
            RequireNumbers(table, feature.Input, column => $"{predictor.Name} needs numbers." + (predictor.WildcardColumn is null
                ? compares ? $" Text can be compared only with a level in quotes, as in {column} == \"level\"." : ""
                : $" End the formula with '- {column}' to leave the column out, or with '- {column} + factor({column})'."));
        }

        return feature is { Kind: BasisKind.Number, Input.BareColumn: { } bare } && table[bare].IsLogical
            ? feature with { IsLogical = true }
            : feature;
    }

    private static void RefuseDoubtfulFactor(Table table, TableColumn column)
    {
        var name = FormulaLexer.Spell(column.Name);
        var texts = column.Texts.Take(InspectedTexts).ToList();
        if (2 * texts.Count(DatePattern().IsMatch) > texts.Count)
        {
            throw new InputException(Code.UnusableColumn,
                $"{table.Source}: column {Wording.Quote(column.Name)} holds dates or times, "
                + $"such as {Wording.Quote(texts.First(DatePattern().IsMatch))}. "
                + $"Leave it out with '- {name}', turn it into numbers, or if each has many rows, write factor({name}).");
        }

        // Numbers with a few words among them are measurements with notes. A lone "0" among words is a level.
        if (column.NumberCount >= column.TextCount
            || (column.NumberCount > 0 && texts.Exists(IsLimit))
            || 2 * texts.Count(DressedNumberPattern().IsMatch) > texts.Count
            || (column.NumberCount > column.Texts.Count
                && table.Find(column, cell => !double.IsNaN(cell)).DistinctBy(found => found.Cell)
                    .Skip(column.Texts.Count).Any()))
        {
            throw NotANumber(table, column, $"If the column holds categories, write factor({name}).");
        }

        var levels = column.Texts.Count;
        if ((levels == column.FilledCount && levels > 3) || (levels > FewLevels && 2L * levels > column.FilledCount))
        {
            throw new InputException(Code.UnusableColumn,
                $"{table.Source}: column {Wording.Quote(column.Name)} has {levels:N0} different texts in {column.FilledCount:N0} "
                + $"rows, such as {Wording.Quote(texts[0])}, so it looks like an id. "
                + $"Leave it out with '- {name}', or if it names subjects that have several rows, give it to {UserOption.FoldBy}. "
                + $"Write factor({name}) only if it holds categories.");
        }
    }

    private static bool IsLimit(string text) => text is ['<' or '>' or '≤' or '≥', ..];

    private static InputException NotANumber(Table table, TableColumn column, Sentence advice)
    {
        var (row, cell) = table.Find(column, Cell.IsText).First();
        var text = column.Format(cell);
        var remedy = column.DeclaredLevels is not null ? " The column is a factor."
            : NumberSyntax.Plain.TryParse(text.Replace(",", "").Replace(".", ""), out _) && !DatePattern().IsMatch(text)
                ? (Sentence)$" If its decimal mark was misjudged, give {UserOption.Decimal:comma} or {UserOption.Decimal:point}."
            : DressedNumberPattern().IsMatch(text) ? " Write numbers plainly, without units, brackets or signs after them."
            : row == 0 && table.Columns.Count(other => other.TextCount == 1 && Cell.IsText(table.CellAt(other, 0))) > 1
                ? " If that row holds units or labels, remove it."
            : column.NumberCount > 0 && IsLimit(text)
                ? (Sentence)($" If it marks a limit of measurement, put a number in its place. {UserOption.Na} {Wording.Quote(text)} "
                    + $"would drop the rows at that end of the scale, which biases a model of this column.")
            : column.NumberCount > 0 ? (Sentence)$" Correct it, or count it as missing with {UserOption.Na} {Wording.Quote(text)}."
            : "";
        return new InputException(Code.BadValue,
            $"{table.Locate(row)}: column {Wording.Quote(column.Name)} has {Wording.Quote(text)}, which is not a number"
            + $"{(column.NumberCount > 0 ? $" as {column.NumberCount:N0} of its {column.FilledCount:N0} values are" : "")}."
            + $"{remedy} {advice}");
    }

    [GeneratedRegex(
        @"^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d\d?:\d\d(:\d\d)?"
        + @"|\d\d?[- ]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?(\d\d){1,2}"
        + @"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \d\d?,? \d{4})($|[ T:.])",
        RegexOptions.IgnoreCase)]
    private static partial Regex DatePattern();

    /// <summary>Such as 12%, $5, (3.5), 4- or 1,5.</summary>
    [GeneratedRegex(@"^\(?[-+−]?[$€£¥]?\s?\d[\d.,'\s]*[-%)$€£]?$")]
    private static partial Regex DressedNumberPattern();
}
