using System.Text.RegularExpressions;

namespace VgpencrCluster.Architecture.Tests;

public sealed partial class ManualTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var links = Pages().SelectMany(LinksOf).ToList();

        Assert.InRange(links.Count(link => link.Anchor != ""), 50, int.MaxValue);
        Assert.All(links, link => Assert.True(Path.Exists(link.File) && (link.Anchor == "" || AnchorsOf(link.File).Contains(link.Anchor))));
    }

    [Fact]
    public void Every_page_can_be_reached_from_the_README()
    {
        List<string> reached = [Path.GetFullPath(Repository.File("README.md"))];
        for (var next = 0; next < reached.Count; next++)
        {
            reached.AddRange([.. LinksOf(reached[next]).Select(link => link.File).Intersect(Pages()).Except(reached)]);
        }

        Assert.Empty(Pages().Except(reached));
    }

    [Fact]
    public void Every_page_that_the_source_cites_exists()
    {
        var cited = Directory.EnumerateFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Citation().Matches(File.ReadAllText(file))).Select(match => match.Value).Distinct().ToList();

        Assert.NotEmpty(cited);
        Assert.All(cited, page => Assert.True(File.Exists(Repository.File(page)), page));
    }

    private static IEnumerable<string> Pages() => Directory.EnumerateFiles(Repository.File("docs"), "*.md", SearchOption.AllDirectories)
        .Append(Repository.File("README.md")).Select(Path.GetFullPath);

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    private static IEnumerable<(string Page, string File, string Anchor)> LinksOf(string page) =>
        from Match link in Link().Matches(Prose(page))
        let path = link.Groups["path"].Value
        select (page, path == "" ? page : Path.GetFullPath(path, Path.GetDirectoryName(page)), link.Groups["anchor"].Value);

    /// <summary>GitHub makes them so: lower case, with hyphens for spaces and no other punctuation.</summary>
    private static IEnumerable<string> AnchorsOf(string page) =>
        from line in Prose(page).Split('\n')
        where line.StartsWith('#')
        select string.Concat(line.TrimStart('#').Trim().ToLowerInvariant().Replace(' ', '-')
            .Where(symbol => char.IsLetterOrDigit(symbol) || symbol is '-' or '_'));

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#\s]*)(#(?<anchor>[^)\s]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^ *```.*?^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"docs/[\w/-]+\.md")]
    private static partial Regex Citation();
}
