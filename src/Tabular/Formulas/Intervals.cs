using System.Globalization;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>The intervals of R's cut().</summary>
/// <param name="Breaks">Ascending; empty until the data has placed <see cref="Count"/> intervals.</param>
/// <param name="Labels">One for each interval; empty until R's own are made.</param>
/// <param name="IsRightClosed">Whether a value on a break belongs to the interval below it.</param>
/// <param name="IncludesEnd">Whether the outermost open end is closed as well.</param>
internal sealed record Intervals(double[] Breaks, IReadOnlyList<string> Labels, bool IsRightClosed, bool IncludesEnd)
{
    public const int MostDigits = 12;

    public int Count { get; init; } = Breaks.Length - 1;

    /// <summary>The fewest significant digits of a break in a label.</summary>
    public int Digits { get; init; } = 3;

    public string Key =>
        $"{Category.KeyOf([.. Breaks.Select(Cell.Format), null, .. Labels])},{IsRightClosed},{IncludesEnd},{Count},{Digits}";

    public string? LabelOf(double value)
    {
        var found = Array.BinarySearch(Breaks, value);
        var interval = found < 0 ? ~found - 1 : IsRightClosed ? found - 1 : found;
        interval = found >= 0 && IncludesEnd ? Math.Clamp(interval, 0, Count - 1) : interval;
        return interval >= 0 && interval < Count ? Labels[interval] : null;
    }

    /// <summary>Equal widths, with the two ends moved out by a thousandth of the range.</summary>
    public Intervals Spanning(double least, double greatest)
    {
        var (range, width) = (greatest - least, (greatest - least) / Count);
        var inner = Enumerable.Range(1, Count - 1).Select(place => least + (place * width));
        return this with { Breaks = [least - (range / 1000), .. inner, greatest + (range / 1000)] };
    }

    /// <summary>With labels such as (0,2.5] where it has none, in as many digits as tell the breaks apart.</summary>
    public Intervals Labelled()
    {
        if (Labels.Count > 0)
        {
            return this;
        }

        var ends = Enumerable.Range(Digits, MostDigits - Digits + 1).Select(digits => Array.ConvertAll(Breaks, end => Format(end, digits)))
            .FirstOrDefault(texts => texts.Distinct().Count() == texts.Length);
        string Label(int place) => ends is null ? $"Range_{place + 1}"
            : (!IsRightClosed || (IncludesEnd && place == 0) ? "[" : "(") + $"{ends[place]},{ends[place + 1]}"
                + (IsRightClosed || (IncludesEnd && place == Count - 1) ? "]" : ")");
        return this with { Labels = [.. Enumerable.Range(0, Count).Select(Label)] };
    }

    /// <summary>As C's %g. R pads Inf to the width of -Inf where it has both.</summary>
    private string Format(double end, int digits)
    {
        if (double.IsInfinity(end))
        {
            return end < 0 ? "-Inf" : double.IsInfinity(Breaks[0]) ? " Inf" : "Inf";
        }

        var parts = (end == 0 ? 0 : end).ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        var exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        static string Trim(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;
        return exponent < -4 || exponent >= digits
            ? Trim(parts[0]) + exponent.ToString("'e+'00;'e-'00", CultureInfo.InvariantCulture)
            : Trim((end == 0 ? 0 : end).ToString($"F{digits - 1 - exponent}", CultureInfo.InvariantCulture));
    }
}
