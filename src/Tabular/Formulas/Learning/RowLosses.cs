using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Tabular.Formulas.Compiling;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>The cells that a column lacks.</summary>
internal sealed record ColumnGap(string Column, int Cells);

/// <summary>The rows in which a variable is NA though they have their cells, with the first as an example.</summary>
internal sealed record UndefinedRows(string Label, int Rows, string Example);

/// <summary>Why rows of a table cannot be used. The losses of its parts add up to the whole's.</summary>
/// <param name="Rows">All of the table's.</param>
/// <param name="Incomplete">Those that lack a cell.</param>
/// <param name="Weightless">Those of the others whose weight is 0.</param>
/// <param name="Gaps">Of every column that a variable reads.</param>
/// <param name="Blamed">The columns whose gaps can cost a row.</param>
/// <param name="Undefined">By variable.</param>
/// <param name="FirstGap">Where the first missing row lacks a cell: empty if it lacks none, and null if no row is missing.</param>
/// <param name="TotalsRows">Where rows in use look like totals.</param>
internal sealed record RowLosses(
    int Rows, int Incomplete, int Weightless, ColumnGap[] Gaps, string[] Blamed, UndefinedRows[] Undefined, string? FirstGap,
    string[] TotalsRows)
{
    /// <summary>For each variable of the response; null where they were not compared.</summary>
    public DroppedResponses[]? Responses { get; init; }

    /// <summary>Of the rows in use, in a table that is read in parts and so is never checked as a whole.</summary>
    public WeightSummary? Weights { get; init; }

    public int Usable => Rows - Incomplete - UndefinedCount - Weightless;

    public int UndefinedCount => Undefined.Sum(variable => variable.Rows);

    /// <summary>How many values each column lacks, the worst first.</summary>
    public string DescribeGaps() => Wording.List(Blamed.Join(Gaps, name => name, gap => gap.Column, (_, gap) => gap)
        .Where(gap => gap.Cells > 0).OrderByDescending(gap => gap.Cells).Select(gap => $"{gap.Cells:N0} in {Wording.Quote(gap.Column)}"));

    /// <summary>Ends a sentence about the undefined rows.</summary>
    public string DescribeUndefined() => "for values that are outside the breaks or levels, or set to NA: "
        + Wording.List(Undefined.Select(variable => $"{variable.Rows:N0} in {variable.Label} ({variable.Example})"));

    public RowLosses Then(RowLosses later) => new(
        Rows + later.Rows, Incomplete + later.Incomplete, Weightless + later.Weightless,
        [.. Gaps.Zip(later.Gaps, (own, next) => own with { Cells = own.Cells + next.Cells })], [.. Blamed.Union(later.Blamed)],
        [
            .. Undefined.Concat(later.Undefined).GroupBy(variable => variable.Label)
                .Select(same => same.First() with { Rows = same.Sum(variable => variable.Rows) }),
        ],
        FirstGap ?? later.FirstGap, [.. TotalsRows, .. later.TotalsRows])
    {
        Responses = [.. (Responses ?? []).Zip(later.Responses ?? [], (own, next) => own.Then(next))],
        Weights = Weights is null || later.Weights is null ? Weights ?? later.Weights : Weights.Then(later.Weights),
    };

    public void RefuseUnder(MissingPolicy policy, string source)
    {
        if (policy == MissingPolicy.Error && FirstGap is not null)
        {
            throw new InputException(Code.MissingValues, FirstGap != ""
                ? (Sentence)$"{FirstGap} has no value, and {UserOption.Missing} is 'error'. Missing values: {DescribeGaps()}."
                : (Sentence)$"{source}: {UserOption.Missing} is 'error', and the formula would drop {UndefinedShare()}");
        }
    }

    public void Report(string source, FormulaPlan plan, FrameOptions options, Action<Diagnostic> warn)
    {
        var (gaps, undefined) = (DescribeGaps(), UndefinedShare());
        RefuseUnder(options.Missing, source);
        var fillable = Blamed.Except(plan.EssentialInputs.SelectMany(request => request.Input.Columns))
            .Except(options.NamedColumns.Select(named => named.Column))
            .Intersect(Gaps.Where(gap => gap.Cells > 0).Select(gap => gap.Column));
        var remedy = fillable.Any() ? (Sentence)$" To keep the rows that lack only predictors, give {UserOption.Missing:indicator}." : null;
        if (Usable < 2)
        {
            var finding = $"{source} has {Wording.Count(Usable, "usable row")} of {Rows:N0}, too few for a model."
                + (Incomplete > 0 ? $" Missing values: {gaps}." : "")
                + (UndefinedCount > 0 ? $" Dropped {undefined}" : "")
                + (Weightless > 0 ? $" Rows with weight 0: {Weightless:N0}." : "");
            throw new InputException(Code.NothingToFit, $"{finding}{remedy}");
        }

        if (Incomplete > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {Incomplete:N0} of {Rows:N0} rows for missing values: {gaps}.{remedy}"));
        }

        if (Responses?.Select(response => response.Warning()).FirstOrDefault(warning => warning is not null) is { } difference)
        {
            warn(difference);
        }

        if (UndefinedCount > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {undefined}"));
        }

        if (TotalsRows is [var first, .. var others])
        {
            warn(new(Code.TotalsRow, $"{first} is used as data, but looks like a row of totals. If it is, remove it."
                + (others is [] ? "" : $" So it is in {Wording.Count(others.Length, "more part")}.")));
        }

        if (Weightless > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {Weightless:N0} of {Rows:N0} rows for a weight of 0."));
        }

        Weights?.Report(source, warn);
    }

    private string UndefinedShare() => $"{UndefinedCount:N0} of {Rows:N0} rows {DescribeUndefined()}.";
}
