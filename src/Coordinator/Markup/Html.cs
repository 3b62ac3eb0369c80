using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using VgpencrCluster.Coordinator.Output;

namespace VgpencrCluster.Coordinator.Markup;

/// <summary>
/// Markup, made from an interpolated string: its literal parts are trusted, and its holes are escaped unless they are
/// markup themselves. No string converts to it, so a name from the data cannot become a tag by oversight.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _markup = new(literalLength + (8 * formattedCount));

    public static Html Empty => new(0, 0);

    /// <summary>For the arms of a conditional, which the compiler would otherwise take for strings.</summary>
    public static Html Of(Html markup) => markup;

    public static Html Join(IEnumerable<Html> parts, string separator = "")
    {
        var joined = Empty;
        joined._markup.AppendJoin(separator, parts);
        return joined;
    }

    /// <summary>A name from the data. It is cut short, to bound the page, and cannot turn the direction of the text around it.</summary>
    public static Html Name(string name)
    {
        // An interaction is best broken between its factors, so each is a box of its own.
        var factors = Format.Shortened(name).Split(':').Select(Html (factor) => $"{factor}");
        return $"<bdi class=\"name\"><span>{Join(factors, ":</span><span>")}</span></bdi>";
    }

    public void Add(Html part) => _markup.Append(part._markup);

    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted(Html part) => Add(part);

    public void AppendFormatted(int count) => _markup.Append(count.ToString("N0", CultureInfo.InvariantCulture));

    public void AppendFormatted(double value, string format) => _markup.Append(value.ToString(format, CultureInfo.InvariantCulture));

    public void AppendFormatted(string text)
    {
        foreach (var letter in text)
        {
            _ = letter switch
            {
                '&' => _markup.Append("&amp;"),
                '<' => _markup.Append("&lt;"),
                '>' => _markup.Append("&gt;"),
                '"' => _markup.Append("&quot;"),
                _ => _markup.Append(char.IsControl(letter) && letter is not ('\n' or '\t') ? ' ' : letter),
            };
        }
    }

    public override string ToString() => _markup.ToString();
}
