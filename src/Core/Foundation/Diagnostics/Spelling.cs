using Fastenshtein;

namespace VgpencrCluster.Core.Foundation.Diagnostics;

/// <summary>Suggestions for mistyped names.</summary>
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?" for the nearest of <paramref name="known"/>, or nothing where none is close.</summary>
    public static string Suggest(string typed, IEnumerable<string> known) =>
        Nearest(typed, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        var from = new Levenshtein(typed.ToUpperInvariant());
        int Distance(string name) => from.DistanceFrom(name.ToUpperInvariant());

        var nearest = known.Select(OnOneLine).MinBy(Distance);
        return nearest is not null && Distance(nearest) <= Math.Max(2, typed.Length / 2) ? nearest : null;
    }

    /// <summary>As a user can type it: a space matches a line break in a column's name.</summary>
    public static string OnOneLine(string name) =>
        string.Concat(name.Replace("\r\n", "\n", StringComparison.Ordinal).Select(symbol => char.IsControl(symbol) ? ' ' : symbol));
}
