using System.Runtime.InteropServices;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Finds numbers such as PLINK's -9 that stand for a missing value, and tells them from ordinary values.</summary>
internal static class MissingCodes
{
    /// <summary>With fewer other values, a gap among negative numbers may be chance.</summary>
    private const int FewestOthers = 30;

    /// <summary>A code stands out if it is so many times as frequent as each of so many values on either side of it.</summary>
    private const int Prominence = 5;

    private static readonly double[] Codes = [-9, -99, -999, -9999];

    public static bool IsCode(double value) => Codes.Contains(value);

    /// <summary>Warns of the inputs' columns that hold only numbers.</summary>
    /// <param name="inputs">One that names a code, as ifelse(x == -9, 0, x) does, has dealt with it.</param>
    /// <param name="rows">Those in use.</param>
    /// <param name="warn">Told once.</param>
    /// <param name="isExcerpt">Whether the rows are only examples, whose counts mean nothing.</param>
    /// <param name="trained">For new rows, the least and greatest value that a column had in training, if that is known.</param>
    public static void Report(
        IEnumerable<Expression> inputs, RowSelection rows, Action<Diagnostic> warn, bool isExcerpt = false,
        Func<string, double[]>? trained = null)
    {
        var columns = inputs.Where(input => !input.Steps.Any(step => IsCode(-Math.Abs(step.Number)) && Compares(input)))
            .SelectMany(input => input.NumberColumns).Distinct().Select(name => rows.Table[name])
            .Where(column => column is { Attached: null, TextCount: 0 });
        var found = new List<(string Column, double Code, int Rows)>();
        double[]? values = null;
        foreach (var column in columns)
        {
            rows.ReadNumbers(column, 0, values ??= new double[rows.Count]);
            found.AddRange(Among(values, trained?.Invoke(column.Name) ?? [], isExcerpt)
                .Select(code => (column.Name, code, values.Count(value => value == code))));
        }

        if (found.Count > 0)
        {
            var places = found.Select(each => $"{Cell.Format(each.Code)} in "
                + $"{(isExcerpt ? "" : $"{Wording.Count(each.Rows, "row")} of ")}{Wording.Quote(each.Column)}");
            var codes = string.Join(',', found.Select(each => Cell.Format(each.Code)).Distinct());
            warn(new(Code.MissingCode,
                $"{rows.Table.Source}: used as a value, though it looks like a code for a missing value: {Wording.List(places)}. "
                + $"If it is one, give {UserOption.Na}={codes}, which holds for every column."));
        }
    }

    private static bool Compares(Expression input) => input.Steps.Any(step => step.Operation is Operation.Equal or Operation.Unequal);

    private static List<double> Among(double[] values, double[] trained, bool isExcerpt)
    {
        // A search for the bits is vectorised, and nearly every column ends here.
        var present = Codes.Where(code => MemoryMarshal.Cast<double, long>(values.AsSpan()).Contains(Cell.Key(code))).ToList();
        if (present.Count == 0)
        {
            return present;
        }

        double[] others = [.. values.Concat(trained).Where(value => double.IsFinite(value) && !IsCode(value))];
        var counts = others.CountBy(value => value).OrderBy(entry => entry.Key).ToList();
        bool IsProminent(double code) => counts.Count >= 2 * Prominence && values.Count(value => value == code) >= Prominence
            * counts.Where(entry => entry.Key < code).TakeLast(Prominence).Concat(counts.Where(entry => entry.Key > code).Take(Prominence))
                .Max(entry => entry.Value);

        var ascending = counts.ConvertAll(entry => entry.Key);
        var isKnown = others.Length >= FewestOthers || trained.Length > 0;
        return present.FindAll(code =>
            !(trained is [var least, _] && least <= code) && (IsApart(code, ascending, isKnown) || (!isExcerpt && IsProminent(code))));
    }

    /// <summary>Whether it is the only negative value, or lies well below all others. In -9, 0, 9 it is just the first step.</summary>
    private static bool IsApart(double code, List<double> ascending, bool isRangeKnown)
    {
        if (ascending is not [var least, ..] || least < code || (ascending.Count > 1 && ascending[1] - least == least - code))
        {
            return false;
        }

        // Where hardly any other value is whole, a round one is suspect nearer to the rest.
        var shareOfRange = 20 * ascending.Count(double.IsInteger) < ascending.Count ? 0.1 : 0.5;
        return least >= 0 || (isRangeKnown && least - code > shareOfRange * (ascending[^1] - least));
    }
}
