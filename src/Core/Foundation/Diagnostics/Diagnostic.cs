using System.Globalization;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Diagnostics;

/// <summary>Something to tell the user: a code for programs, and words for people.</summary>
internal sealed record Diagnostic(Code Code, Sentence Text);

/// <summary>Something of a front end's own that a message names, such as a flag. Its string is the front end's word for it.</summary>
internal interface IMention;

/// <summary>
/// An interpolated string that keeps each <see cref="UserOption"/> and <see cref="IMention"/> as it is, for a front end to put in
/// its own words. An option's value is its format, or the hole that follows it after nothing but a space or "=".
/// </summary>
[InterpolatedStringHandler]
internal sealed class Sentence(int literalLength, int formattedCount)
{
    private readonly List<object> _parts = new(Math.Sign(literalLength) + (2 * formattedCount));

    /// <summary>Texts, options and mentions.</summary>
    public IReadOnlyList<object> Parts => _parts;

    public static implicit operator Sentence(string text) => new(text.Length, 0) { _parts = { text } };

    public void AppendLiteral(string text) => _parts.Add(text);

    public void AppendFormatted(UserOption option, string? format = null) =>
        _parts.AddRange(format is null ? [option] : [option, " ", format]);

    public void AppendFormatted(Sentence? inner) => _parts.AddRange(inner?._parts ?? []);

    public void AppendFormatted<T>(T value, string? format = null) =>
        _parts.Add(value is IMention ? value : (value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? $"{value}");

    public string In(Func<UserOption, string> words) =>
        string.Concat(_parts.Select(part => part is UserOption option ? words(option) : part));

    public override string ToString() => string.Concat(_parts);
}
