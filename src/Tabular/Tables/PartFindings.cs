namespace VgpencrCluster.Tabular.Tables;

/// <summary>The cells of one column in some parts.</summary>
/// <param name="Numbers">How many are numbers.</param>
/// <param name="Texts">How many are text.</param>
/// <param name="NumericPart">The first part that read its numbers as measurements, without their spelling.</param>
/// <param name="TextPart">The first part that has mostly text there.</param>
/// <param name="LevelOrder">As in <see cref="TableColumn"/>.</param>
internal sealed record ColumnTally(long Numbers, long Texts, string? NumericPart, string? TextPart, LevelOrder? LevelOrder)
{
    public static ColumnTally Of(TableColumn column, string part) => new(
        column.NumberCount, column.TextCount, column is { NumberCount: > 0, KeepsCodes: false } ? part : null,
        column.TextCount > column.NumberCount ? part : null, column.LevelOrder);

    public ColumnTally Then(ColumnTally later) => new(
        Numbers + later.Numbers, Texts + later.Texts, NumericPart ?? later.NumericPart, TextPart ?? later.TextPart,
        later.LevelOrder is null ? LevelOrder : LevelOrder?.Then(later.LevelOrder) ?? later.LevelOrder);
}

/// <summary>A warning about one part, and how many more it is true of.</summary>
internal sealed record PartWarning(Diagnostic Warning, string Part, int Others);

/// <summary>What reading some adjacent parts has shown, beside their cells.</summary>
/// <param name="Rows">In all of them.</param>
/// <param name="Columns">For each chosen column; empty while no part had a header.</param>
/// <param name="Warnings">Each once.</param>
internal sealed record PartFindings(long Rows, ColumnTally[] Columns, PartWarning[] Warnings)
{
    public static PartFindings None { get; } = new(0, [], []);

    public PartFindings Then(PartFindings later) => new(
        Rows + later.Rows,
        Columns is [] || later.Columns is []
            ? [.. Columns, .. later.Columns]
            : [.. Columns.Zip(later.Columns, (own, next) => own.Then(next))],
        [
            .. Warnings.Concat(later.Warnings).GroupBy(each => each.Warning.Text.ToString().Replace(each.Part, ""))
                .Select(alike => alike.First() with { Others = alike.Sum(each => 1 + each.Others) - 1 }),
        ]);

    /// <summary>Warns, and refuses a column whose kind depends on the part. It takes the findings of all parts.</summary>
    public void Report(string source, PartColumns columns, Action<Diagnostic> warn)
    {
        foreach (var (warning, _, others) in Warnings)
        {
            warn(others == 0 ? warning : warning with { Text = $"{warning.Text} So it is in {Wording.Count(others, "more part")}." });
        }

        if (Rows > TableLimits.Rows)
        {
            throw new InputException(Code.TooLarge, $"{source} has more than {TableLimits.Rows:N0} rows, which is the limit.");
        }

        foreach (var (name, tally) in columns.Chosen.Zip(Columns))
        {
            tally.LevelOrder?.WarnOfDisagreement(source, name, warn);

            // With mostly numbers, the first text is refused by its row.
            if (tally is { NumericPart: { } numeric, TextPart: { } text } && tally.Texts > tally.Numbers)
            {
                throw new InputException(Code.MalformedTable,
                    $"Column {Wording.Quote(name)} holds numbers in {numeric} but text in {text}. "
                    + "Write it alike in all parts, or if it holds categories, put factor() around it.");
            }
        }
    }
}
