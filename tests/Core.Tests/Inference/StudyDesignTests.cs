using System.Globalization;
using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core.Foundation.Diagnostics;
using Xunit.Abstractions;

namespace VgpencrCluster.Core.Tests.Inference;

/// <summary>Expected values are those of lm, glm and coxph with sandwich errors, from tests/Reference/study-designs.R.</summary>
[Trait("Speed", "Slow")]
public sealed class StudyDesignTests(ITestOutputHelper output)
{
    /// <summary>In this study one sampled control carries 48% of x's variance, so R's plain sandwich is too small.</summary>
    private const string OneRowDecides = "cox-byoutcome-offset-far-rough";

    /// <summary>There, the standard error from coxph's fits without each row in turn, over its sandwich one.</summary>
    private const double JackknifeRatio = 1.349;

    private static readonly ILookup<string, (double Estimate, double Error)> Expected =
        File.ReadLines(Repository.File("tests/Reference/study-designs.csv")).Skip(1).Select(line => line.Split(',')).ToLookup(
            cells => cells[0],
            cells => (double.Parse(cells[2], CultureInfo.InvariantCulture), double.Parse(cells[3], CultureInfo.InvariantCulture)));

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    [InlineData(ResponseFamily.Cox)]
    public void Kept_estimates_equal_those_of_R_and_intervals_are_about_as_wide_as_its_sandwich_ones(ResponseFamily family)
    {
        using var folder = new ScratchFolder();
        List<(string Name, double Ratio)> widths = [];
        List<(bool HasClusters, Code Code)> warnings = [];
        foreach (var design in StudyDesign.All.Where(design => design.Family == family))
        {
            var intervals = design.KeptIntervals(design.Write(folder.Root), warning => warnings.Add((design.HasClusters, warning.Code)));
            Close.Absolute([.. Expected[design.Name].Select(one => one.Estimate)], [.. intervals.Select(one => one.Estimate)], 1e-5);
            widths.AddRange(intervals.Zip(Expected[design.Name], (ours, theirs) =>
                (design.Name, (ours.Upper - ours.Lower) / (2 * 1.959964 * theirs.Error))));
        }

        var ratios = widths.Select(width => width.Ratio).Order().ToList();
        output.WriteLine($"{ratios.Count} widths over R's: {ratios[0]:F3} to {ratios[^1]:F3}, median {ratios[ratios.Count / 2]:F3}");
        Assert.Equal(192, ratios.Count);
        Assert.All(widths, width => Assert.InRange(width.Ratio, 0.9, width.Name == OneRowDecides ? JackknifeRatio : 1.25));
        Assert.All(warnings, warning => Assert.Equal((true, Code.NoSets), warning));
    }
}
