using System.Globalization;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>The size of the windows that group neighbouring variants.</summary>
/// <param name="Size">In base pairs, or in variants.</param>
/// <param name="CountsVariants">Which of the two.</param>
internal sealed record Window(long Size, bool CountsVariants)
{
    private static readonly (string Suffix, int BasePairs)[] Units = [("bp", 1), ("kb", 1000), ("mb", 1_000_000)];

    /// <summary>A bare number counts variants, as it does in PLINK's windows.</summary>
    public static Window Parse(string text)
    {
        var (suffix, unit) = Array.Find(Units, each => text.EndsWith(each.Suffix, StringComparison.OrdinalIgnoreCase));
        var digits = text[..^(suffix?.Length ?? 0)].TrimEnd();
        return decimal.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
            && number <= int.MaxValue && number * Math.Max(1, unit) is >= 1 and var size && decimal.IsInteger(size)
            ? new Window((long)size, CountsVariants: suffix is null)
            : throw new FormatException("a length such as 100kb, 1.5Mb or 500bp, or a number of variants such as 20");
    }

    /// <summary>The same for the same size, in whatever unit it was given.</summary>
    public override string ToString() => Size.ToString(CultureInfo.InvariantCulture) + (CountsVariants ? "" : "bp");
}
