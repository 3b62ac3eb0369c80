using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>Selection and tests with start times, strata and matched sets, and the check of proportional hazards. All simulated.</summary>
internal sealed class StrataStudy(int datasets)
{
    private const int Splits = 10;

    public static string[] Parts { get; } = ["selection", "errors", "hazards"];

    public void Run(string part)
    {
        Console.WriteLine($"== {part}: simulated, {datasets} datasets a line");
        var lines = part switch
        {
            "selection" => FollowUpDesign.All.Select(Selection),
            "errors" => FollowUpDesign.All.Where(design => !design.IsPlain).Select(Errors),
            _ => DriftDesign.All.Select(design => $"{design.Name}: warned of in {Share(Each(design.IsWarnedOf), warned => warned)}"),
        };
        foreach (var line in lines)
        {
            Console.WriteLine(line);
        }
    }

    private static string Share<T>(IEnumerable<T> items, Func<T, bool> holds) => $"{items.Average(item => holds(item) ? 100.0 : 0):F1}%";

    private List<T> Each<T>(Func<int, T> ofDataset) => [.. Enumerable.Range(1, datasets).AsParallel().AsOrdered().Select(ofDataset)];

    private string Selection(FollowUpDesign design)
    {
        var results = Each(seed =>
        {
            var study = design.Draw(seed, hasSignal: true);
            var result = Vgpencr.CrossValidate(study.Data, new() { Folds = study.Folds(10), Estimator = design.Options });
            string[] selected = [.. result.Model.SelectedGroups.Except([FollowUpDesign.Exposure])];
            return (Confusion.Of(selected, FollowUpDesign.TrueGroups, FollowUpDesign.Candidates).Mcc, result.Warnings);
        });
        var mean = results.Average(result => result.Mcc);
        var error = Math.Sqrt(results.Average(result => Math.Pow(result.Mcc - mean, 2)) / Math.Max(1, datasets - 1));
        return $"{design.Name}: MCC {mean:F3} (se {error:F3}); any warning in {Share(results, result => result.Warnings.Count > 0)}, "
            + $"of the hazards in {Share(results, result => result.Warnings.Any(warning => warning.Contains("not proportional")))}";
    }

    private string Errors(FollowUpDesign design)
    {
        List<(string[] Found, double OfExposure)> Results(bool hasSignal) => Each(seed =>
        {
            var study = design.Draw(hasSignal ? seed : -seed, hasSignal);
            var result = Vgpencr.Infer(study.Data, new() { Halves = study.Folds(2), Repeats = Splits, Estimator = design.Options });
            string[] found = [.. result.PValues.Where(p => p.Value <= 0.05).Select(p => p.Key).Except([FollowUpDesign.Exposure])];
            return (found, result.OwnPValues[FollowUpDesign.Exposure]);
        });

        var (without, with) = (Results(hasSignal: false), Results(hasSignal: true));
        return $"{design.Name}: a false group in {Share(without, result => result.Found.Length > 0)} with no signal and "
            + $"{Share(with, result => result.Found.Except(FollowUpDesign.TrueGroups).Any())} with one; true groups found: "
            + $"{Share(with.SelectMany(result => FollowUpDesign.TrueGroups.Select(result.Found.Contains)), isFound => isFound)}; "
            + $"the idle exposure has p < 0.05 in {Share(without.Concat(with), result => result.OfExposure < 0.05)}";
    }
}
