using System.Buffers;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Compares column names with every gap in them counted as one space. A spreadsheet's header may break its line, which a formula
/// can write only as a space or, as R does, as \n.
/// </summary>
internal sealed partial class ColumnNames(StringComparer letters) : IEqualityComparer<string>
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.:-");

    public static ColumnNames IgnoringGaps { get; } = new(StringComparer.Ordinal);

    public static ColumnNames IgnoringGapsAndCase { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool Equals(string? x, string? y) => letters.Equals(WithSpaces(x ?? ""), WithSpaces(y ?? ""));

    public int GetHashCode(string name) => letters.GetHashCode(WithSpaces(name));

    private static string WithSpaces(string name) => name.AsSpan().ContainsAnyExcept(Plain) ? Gap().Replace(name, " ") : name;

    [GeneratedRegex(@"(?:[\s\p{Cc}]|\\[nrt])+")]
    private static partial Regex Gap();
}
