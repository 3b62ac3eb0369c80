using System.Globalization;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>Numbers and names as the pages show them.</summary>
internal static class Format
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>To so many significant digits, with trailing zeros, so that a column of them lines up.</summary>
    public static string Number(double value, int digits = 3) => Math.Abs(value) switch
    {
        0 => "0",
        >= 1e-4 and < 1e7 and var size => value.ToString("N" + Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))), Invariant),
        _ => value.ToString("0." + new string('0', digits - 1) + "e0", Invariant),
    };

    /// <summary>Rounded down, so that a share never reads as past a threshold that it misses.</summary>
    public static string Percent(double share) => share switch
    {
        > 0.99 and < 1 => ">99%",
        > 0 and < 0.01 => "<1%",
        _ => Math.Floor((100 * share) + 1e-9).ToString("0", Invariant) + "%",
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 120 => Number(seconds, 2) + " s",
        < 7200 => Number(seconds / 60, 2) + " min",
        _ => Number(seconds / 3600, 2) + " h",
    };

    /// <summary>Cuts the middle, as long names tend to differ at their ends.</summary>
    public static string Shortened(string text, int longest = 120)
    {
        if (text.Length <= longest)
        {
            return text;
        }

        var (headEnd, tailStart) = (longest / 2, text.Length - (longest / 2));
        headEnd -= char.IsLowSurrogate(text[headEnd]) ? 1 : 0;
        tailStart += char.IsLowSurrogate(text[tailStart]) ? 1 : 0;
        return $"{text[..headEnd]}…{text[tailStart..]}";
    }
}
