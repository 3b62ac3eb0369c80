namespace VgpencrCluster.Core.Foundation.Diagnostics;

/// <summary>Pieces of messages about data.</summary>
internal static class Wording
{
    private const int MostListed = 6;
    private const int LongestQuote = 60;

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(MostListed)) + (all.Count > MostListed ? $" and {all.Count - MostListed:N0} more" : "");
    }

    /// <summary>A user's text, short and on one line, with nothing in it that a terminal would act on.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuote).Select(symbol => char.IsControl(symbol) ? '·' : symbol))}"
        + (text.Length > LongestQuote ? "…'" : "'");

    /// <summary>An option's value, or a metric, as the command line and the files spell it.</summary>
    public static string InLowerCase<T>(this T value)
        where T : struct, Enum =>
        Enum.GetName(value)?.ToLowerInvariant() ?? throw new ArgumentOutOfRangeException(nameof(value), value, "It has no name.");

    public static string QuoteAll(IEnumerable<string> texts) => List(texts.Select(Quote));

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string UnknownColumn(string name, IReadOnlyList<string> names, string source) =>
        $"{source} has no column {Quote(name)}."
        + (Spelling.Suggest(name, names) is { Length: > 0 } suggestion ? suggestion : $" It has {QuoteAll(names)}.");
}
