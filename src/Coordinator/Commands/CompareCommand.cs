using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Studies;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr compare</c>: several methods on the same partitions of one dataset.</summary>
internal static class CompareCommand
{
    private static readonly Setting<string?> Methods = Setting.Text(
        "methods", "A,B",
        "Two or more of vgpencr, vpencr, pencrdl, ssgl and bglss. Each may have its own options: pencrdl:repeats=2:sweeps=1000.");

    private static readonly Setting<bool> Nested =
        Setting.Switch("nested", "Tune lambda inside each fold. This is the default; '--nested false' flatters tuned methods.");

    private static readonly IReadOnlyList<Setting> Statistical =
        [Methods, .. CvCommand.Statistical.Except([MethodSettings.Method, FoldSettings.Nested]), Nested];

    public static ToolCommand Create() => new(
        "compare",
        "Compare the errors, times and selections of several methods on the same partitions.",
        AnalysisCommand.With(Statistical),
        RunAsync)
    {
        Arguments = { DataSettings.Data },
        Examples =
        [
            "vgpencr compare examples/additive.csv --formula \"y ~ ns(., df=4)\" --methods vgpencr,ssgl,bglss --repeats 10 --out results",
            "vgpencr compare --job job.toml --methods vgpencr,pencrdl:repeats=6:inner-folds=3:sweeps=1000 --repeats 100 --rule min",
        ],
    };

    private static async Task<int> RunAsync(Settings settings)
    {
        var contenders = Read(settings);
        var cluster = ClusterSettings.Read(settings);
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = ResultFolder.Open(settings.Require(AnalysisCommand.Out), settings.Get(AnalysisCommand.Overwrite));
        await using var runner = JobRunner.Start(cluster);
        using var problem = Problem.Load(settings, MostDemanding(contenders), cluster);
        ContenderList.Warnings(settings, contenders).ForEach(problem.Warn);
        contenders = [.. contenders.Select(problem.Settle)];
        var job = problem.NewComparison(contenders);
        var comparison = Comparison.Of(contenders, job, await runner.RunAsync(job, folder));
        foreach (var standing in comparison.Standings)
        {
            standing.Scores.Warnings.ToList().ForEach(warning => problem.Warn($"{standing.Contender.Label}: {warning}"));
        }

        var tables = new ComparisonTables(comparison, problem.Design);
        var command = ShellCommand.Of("compare", dataPath, settings, [.. Statistical, AnalysisCommand.Out]);
        folder.WriteText("report.html", new ComparisonPage(comparison, tables).Render(problem.Source, problem.Warnings, command));
        ComparisonFiles.Write(comparison, problem.Design, folder);
        using var output = DataSettings.OpenOutput();
        tables.Print(output);
        output.WriteLine($"{output.NewLine}Results are in {folder.Path}");
        return ExitCodes.Done;
    }

    private static IReadOnlyList<Contender> Read(Settings settings)
    {
        var contenders = ContenderList.Read(
            settings,
            ContenderList.Labels(settings.Require(Methods)),
            FoldSettings.Read(settings) with { IsNested = !settings.IsGiven(Nested) || settings.Get(Nested) },
            replications: 1,
            OwnOption.Of(FoldSettings.Repeats, (contender, count) => contender.With(contender.Folds with { Repeats = count })),
            OwnOption.Of(FoldSettings.InnerFolds, (contender, count) => contender.With(contender.Folds with { InnerFolds = count })));
        return contenders.Count > 1
            ? contenders
            : throw new InputException("--methods needs two methods or more to compare. For one, use 'vgpencr cv --method'.");
    }

    /// <summary>Data that passes the checks with these options passes them with each method's.</summary>
    private static AnalysisOptions MostDemanding(IReadOnlyList<Contender> contenders)
    {
        var largest = contenders.MaxBy(contender => contender.Options.Fit.Method.SquareMatrices)!;
        return largest.With(largest.Folds with
        {
            Repeats = contenders.Max(contender => contender.Folds.Repeats),
            InnerFolds = contenders.Max(contender => contender.Folds.InnerFolds),
        }).Options;
    }
}
