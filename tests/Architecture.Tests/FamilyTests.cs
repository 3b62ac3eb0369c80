using System.Text.RegularExpressions;

namespace VgpencrCluster.Architecture.Tests;

public sealed partial class FamilyTests
{
    /// <summary>What differs between families belongs to their classes, so that a new one changes little else.</summary>
    [Fact]
    public void Few_lines_outside_the_families_ask_which_family_it_is()
    {
        var asking = from file in Directory.EnumerateFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
                     where Path.GetFileName(Path.GetDirectoryName(file)) != "Families"
                     from line in File.ReadLines(file)
                     where Question().IsMatch(line) && !line.Contains("///")
                     select $"{Path.GetFileName(file)}: {line.Trim()}";

        Assert.True(asking.Count() is > 0 and <= 15, string.Join('\n', asking));
    }

    [GeneratedRegex(@"(?<!"")ResponseFamily\.\w|[=!]= Family\.Gaussian|\b(Gaussian|Binomial|Poisson|Cox|Likelihood)(Family|Likelihood)\b")]
    private static partial Regex Question();
}
