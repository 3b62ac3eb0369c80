using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>A place in an object store, written s3://bucket/key.</summary>
/// <param name="Bucket">Its name.</param>
/// <param name="Key">Literal, so that %20 and + stand for themselves. It is empty for the whole bucket.</param>
internal sealed partial record ObjectAddress(string Bucket, string Key)
{
    private const string Scheme = "s3://";

    /// <summary>The same place as a prefix that takes whole segments.</summary>
    public ObjectAddress AsFolder => Key is "" or [.., '/'] ? this : this with { Key = Key + "/" };

    public static bool IsMeantBy(string text) => text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>Of any kind of URL, or null for a local path.</summary>
    public static string? SchemeOf(string text) => AnyScheme().Match(text) is { Success: true } match ? match.Value : null;

    public static ObjectAddress Parse(string text)
    {
        if (!IsMeantBy(text))
        {
            throw new ArgumentException("The text is no s3:// address.", nameof(text));
        }

        // The text is not repeated, since some programs take credentials before the bucket.
        var steps = text[Scheme.Length..].Split('/', 2);
        if (!BucketName().IsMatch(steps[0]))
        {
            throw new InputException(Code.UnreadableFile,
                "An address must be s3://BUCKET/KEY, with only letters, digits, dots, hyphens and underscores in the bucket's name. "
                + "The endpoint and the credentials come from the environment (docs/cluster/buckets.md).");
        }

        // Some servers and proxies resolve these, and would serve another object than the one that is named.
        var key = steps.ElementAtOrDefault(1) ?? "";
        return key.Split('/', '\\').FirstOrDefault(step => step is "." or "..") is { } dots
            ? throw new InputException(Code.UnreadableFile, $"{text} has the step '{dots}'. Write the key out without it.")
            : new(steps[0], key);
    }

    public ObjectAddress Child(string name) => this with { Key = AsFolder.Key + name };

    public bool Contains(ObjectAddress other) => other.Bucket == Bucket && other.Key.StartsWith(AsFolder.Key, StringComparison.Ordinal);

    /// <summary>Whether this address, as a table's prefix or pattern, would take that object for a part.</summary>
    public bool Matches(ObjectAddress other) =>
        other.Bucket == Bucket && Matches(AsFolder.Key.Split('/').AsSpan(..^1), other.Key.Split('/'));

    public override string ToString() => $"{Scheme}{Bucket}/{Key}";

    private static bool Matches(ReadOnlySpan<string> pattern, ReadOnlySpan<string> steps) => pattern switch
    {
        [] => true,
        _ when steps.IsEmpty => false,
        ["**", .. var rest] => Matches(rest, steps) || Matches(pattern, steps[1..]),
        [var first, .. var rest] => FileSystemName.MatchesSimpleExpression(first, steps[0], ignoreCase: false) && Matches(rest, steps[1..]),
    };

    /// <summary>A single letter is a drive.</summary>
    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+.-]+://")]
    private static partial Regex AnyScheme();

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]*\z")]
    private static partial Regex BucketName();
}
