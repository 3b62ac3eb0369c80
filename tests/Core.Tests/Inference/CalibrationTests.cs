using VgpencrCluster.Benchmarks.Inference;

namespace VgpencrCluster.Core.Tests.Inference;

/// <summary>A small seeded form of the study in benchmarks/Inference. Its bounds are two or three standard errors wide.</summary>
[Trait("Speed", "Slow")]
public sealed class CalibrationTests
{
    [Fact]
    public void Null_groups_seldom_pass_and_true_ones_mostly_do()
    {
        var runs = (from design in ErrorRateDesign.All
                    from dataset in Enumerable.Range(1, 6)
                    let hasSignal = dataset % 2 == 0
                    select (Truth: hasSignal ? ErrorRateDesign.TrueGroups : [], Found: design.Significant(hasSignal, dataset, repeats: 5)))
            .ToList();

        Assert.InRange(runs.Count(run => run.Found.Except(run.Truth).Any()), 0, 0.05 * runs.Count);
        Assert.InRange(runs.Sum(run => run.Found.Intersect(run.Truth).Count()) / (double)runs.Sum(run => run.Truth.Length), 0.5, 1);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    public void Intervals_and_bands_cover_and_are_not_much_wider_than_those_of_the_true_model(ResponseFamily family)
    {
        var results = Enumerable.Range(1, 25).Select(dataset => AdditiveCoverage.Of(8, family, dataset, repeats: 4)).ToList();

        Assert.All([results.SelectMany(result => result.Coefficients), results.SelectMany(result => result.Points)], judged =>
        {
            Assert.InRange(judged.Average(one => one.Covers ? 1.0 : 0), 0.9, 0.995);
            Assert.InRange(judged.Average(one => one.Width), 0.9, 1.5);
        });
    }

    [Fact]
    public void Under_the_screened_posterior_too_null_groups_seldom_pass()
    {
        var found = ErrorRateDesign.All
            .Select((design, dataset) => (design with { IsScreened = true }).Significant(true, dataset, repeats: 3)).ToList();

        Assert.InRange(found.Count(groups => groups.Except(ErrorRateDesign.TrueGroups).Any()), 0, 1);
        Assert.Contains(found, groups => groups.Intersect(ErrorRateDesign.TrueGroups).Any());
    }

    /// <summary>R's sandwich gives a half-width of about 0.38 with case-control weights, and 0.21 with person-time.</summary>
    [Theory]
    [InlineData(0, 1.25 * 0.38)]
    [InlineData(1, 1.25 * 0.21)]
    public void Sampling_weights_and_person_time_cost_neither_coverage_nor_power(int design, double widest)
    {
        var results = Enumerable.Range(1, 30).Select(dataset => SampledDesign.All[design].Estimate(dataset, repeats: 2)).ToList();

        Assert.InRange(results.Count(one => SampledDesign.Covers(one.Exposure)), 25, 30);
        Assert.InRange(results.Average(one => one.Exposure.Upper - one.Exposure.Estimate), 0, widest);
        Assert.InRange(results.Count(one => one.FindsConfounder), 10, 30);
    }

    [Fact]
    public void Credible_sets_mostly_hold_a_true_curve_and_noise_seldom_gets_one()
    {
        using var folder = new ScratchFolder();
        List<SetOutcome> Runs(double share) => [.. SetDesigns.CurveSizes.SelectMany(setting => Enumerable.Range(1, 4)
            .Select(dataset => SetDesigns.OfSplines(setting.Family, share * setting.Size, dataset, folder["splines.csv"])))];
        var holds = Runs(1).SelectMany(run => run.Sets, (run, set) => set.Intersect(run.Truth).Any()).ToList();

        Assert.InRange(holds.Count, 32, 48);
        Assert.InRange(holds.Count(isTrue => isTrue), 0.9 * holds.Count, holds.Count);
        Assert.InRange(Runs(0).Count(run => run.Sets.Length > 0), 0, 1);
    }

    [Fact]
    public void An_exposure_of_a_few_clusters_seldom_passes()
    {
        var pValues = ExposedClusters.All.SelectMany(design => Enumerable.Range(1, 10).Select(design.PValue)).ToList();

        Assert.InRange(pValues.Count(p => p < 0.05), 0, 0.05 * pValues.Count);
        Assert.InRange(pValues.Count(p => p < 0.5), 0.1 * pValues.Count, 0.5 * pValues.Count);
    }

    /// <summary>Adjusting for the selected groups alone would leave a bias of about 0.2, and cover almost never.</summary>
    [Fact]
    public void An_exposure_is_covered_though_its_confounders_are_too_weak_to_be_selected()
    {
        var intervals = Enumerable.Range(1, 30).Select(dataset => new ExposureDesign(200, 0.3, 0.1).Estimate(dataset, repeats: 2)).ToList();

        Assert.InRange(intervals.Count(one => one.Lower <= ExposureDesign.Effect && ExposureDesign.Effect <= one.Upper), 25, 30);
        Assert.InRange(intervals.Average(one => one.Upper - one.Lower), 0, 1);
    }
}
