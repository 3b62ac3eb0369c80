using VgpencrCluster.Core;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>The error rates, power and coverage of <c>infer</c>, on simulated data.</summary>
internal sealed class InferenceStudy(int datasets, int repeats)
{
    public static string[] Parts { get; } = ["errors", "coverage", "screened", "logistic", "exposure", "sampled", "clusters"];

    public void Run(string part)
    {
        Console.WriteLine($"== {part}: simulated, {datasets} datasets a line, {repeats} splits each");
        var lines = part switch
        {
            "errors" => ErrorRates(ErrorRateDesign.All),
            "screened" => ErrorRates(ErrorRateDesign.All.Select(design => design with { IsScreened = true })),
            "sampled" => Sampled(),
            "clusters" => FewExposed(),
            "coverage" => Coverage(ResponseFamily.Gaussian, 50, 150),
            "logistic" => Coverage(ResponseFamily.Binomial, 50),
            _ => Exposures(),
        };
        foreach (var line in lines)
        {
            Console.WriteLine(line);
        }
    }

    private static double Share<T>(IEnumerable<T> items, Func<T, bool> holds) => items.Average(item => holds(item) ? 100.0 : 0);

    private List<T> Each<T>(Func<int, T> ofDataset) => [.. Enumerable.Range(1, datasets).AsParallel().AsOrdered().Select(ofDataset)];

    private IEnumerable<string> ErrorRates(IEnumerable<ErrorRateDesign> designs) =>
        from design in designs
        let withoutSignal = Each(dataset => design.Significant(hasSignal: false, dataset, repeats))
        let withSignal = Each(dataset => design.Significant(hasSignal: true, dataset, repeats))
        select $"{design.Name,-14} a false group: {Share(withoutSignal, found => found.Count > 0):F1}% with no signal, "
            + $"{Share(withSignal, found => found.Except(ErrorRateDesign.TrueGroups).Any()):F1}% with one; true groups found: "
            + $"{Share(withSignal.SelectMany(found => ErrorRateDesign.TrueGroups.Select(found.Contains)), isFound => isFound):F1}%";

    private IEnumerable<string> Coverage(ResponseFamily family, params int[] sizes)
    {
        static string Words(IEnumerable<(bool Covers, double Width)> all) =>
            $"cover {Share(all, one => one.Covers):F1}% at {all.Average(one => one.Width):F2} times the true model's width";

        foreach (var size in sizes)
        {
            var results = Each(dataset => AdditiveCoverage.Of(size, family, dataset, repeats));
            yield return $"additive {size}, {family}: {100 * results.Average(result => result.Found):F1}% of true groups found, "
                + $"a false one in {Share(results, result => result.HasFalse):F1}%; "
                + $"intervals {Words(results.SelectMany(result => result.Coefficients))}; "
                + $"bands {Words(results.SelectMany(result => result.Points))}";
        }
    }

    private IEnumerable<string> Sampled() =>
        from design in SampledDesign.All
        let results = Each(dataset => design.Estimate(dataset, repeats))
        let covered = Share(results, one => SampledDesign.Covers(one.Exposure))
        select $"{design.Name}: cover {covered:F1}%, half-width {results.Average(one => one.Exposure.Upper - one.Exposure.Estimate):F3}, "
            + $"confounder found {Share(results, one => one.FindsConfounder):F1}%";

    private IEnumerable<string> FewExposed() =>
        from design in ExposedClusters.All
        select $"{design}: p < 0.05 in {Share(Each(design.PValue), p => p < 0.05):F1}%";

    private IEnumerable<string> Exposures() =>
        from design in ExposureDesign.All
        let intervals = Each(dataset => design.Estimate(dataset, repeats))
        select $"{design}: cover {Share(intervals, one => one.Lower <= ExposureDesign.Effect && ExposureDesign.Effect <= one.Upper):F1}%, "
            + $"bias {intervals.Average(one => one.Estimate) - ExposureDesign.Effect:F3}, "
            + $"half-width {intervals.Average(one => one.Upper - one.Estimate):F3}";
}
