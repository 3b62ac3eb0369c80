using System.Globalization;
using System.Text.RegularExpressions;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Effects;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options that say which values of a variable are compared. They change no fit.</summary>
internal static partial class EffectSettings
{
    public static readonly Setting<ReferenceValues> References = Setting.Custom(
        "reference", "COL=X,…", "The value that a variable's curve is compared with, such as age=50. [default: near its mean]",
        ParseReferences, ReferenceValues.Default);

    public static readonly Setting<ValuePair[]> Contrasts = Setting.Custom<ValuePair[]>(
        "contrast", "COL=A:B,…", "Give the effect of one value against another with its interval, such as age=70:50,stage=III:II.",
        ParseContrasts, []);

    private static ReferenceValues ParseReferences(string text)
    {
        const string Expected = "columns, each once, with a number for each, such as age=50,bmi=25";
        var values = new Dictionary<string, double>();
        foreach (var item in Items(text, parts: 2, Expected))
        {
            if (!double.TryParse(item[1], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                || !values.TryAdd(item[0], value))
            {
                throw new FormatException(Expected);
            }
        }

        return new(values);
    }

    private static ValuePair[] ParseContrasts(string text) =>
    [
        .. Items(text, parts: 3, "columns with two values each, such as age=70:50,stage=III:II (put a text with , : or = in \"quotes\")")
            .Select(item => new ValuePair(item[0], item[1], item[2])).Distinct(),
    ];

    /// <summary>Each item's name, and then its values.</summary>
    private static List<string[]> Items(string text, int parts, string expected)
    {
        static string Unquoted(string part) => part.Trim() is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"") : part.Trim();
        var matches = Item().Matches(text);
        var items = matches.Select(match => match.Groups["part"].Captures.Select(part => Unquoted(part.Value)).ToArray()).ToList();
        return items.Count > 0 && matches.Sum(match => match.Length) == text.Length && items.TrueForAll(item => item.Length == parts)
            ? items
            : throw new FormatException(expected);
    }

    [GeneratedRegex(
        """\G(?<part>\s*"([^"]|"")*"\s*|[^",=]+)=(?<part>\s*"([^"]|"")*"\s*|[^",:]+)"""
        + """(:(?<part>\s*"([^"]|"")*"\s*|[^",:]+))?(,|$)""")]
    private static partial Regex Item();
}
