using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Studies;
using VgpencrCluster.Tabular.Tables;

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
        JobCommand.With(Statistical),
        JobCommand.InBatch(JobCommand.Out, RunAsync))
    {
        Arguments = { DataSettings.Data },
        Check = settings => DataSettings.Check(settings, Read(settings)[0].Options.Fit.Prior),
        Examples =
        [
            "vgpencr compare examples/additive.csv --formula \"y ~ ns(., df=4)\" --methods vgpencr,ssgl,bglss --repeats 10 --out results",
            "vgpencr compare --job job.toml --methods vgpencr,pencrdl:repeats=6:inner-folds=3:sweeps=1000 --repeats 100 --rule min",
        ],
    };

    private static async Task<int> RunAsync(Settings settings)
    {
        var specs = Read(settings);
        var cluster = ClusterSettings.Read(settings);
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = JobCommand.OpenFolder(settings.Require(JobCommand.Out), settings, cluster);
        await using var runner = JobRunner.Start(cluster);
        var warnings = new WarningLog();
        specs = [.. specs.Select(spec => spec with { Options = spec.Options.Continuing(folder) })];
        using var data = ComparedData.Load(settings, specs, cluster.Slots, warnings.Add);
        warnings.AddRange(MethodList.Warnings(settings, specs));
        specs = [.. specs.Select(spec => Settle(spec, data.SetupOf(spec)))];
        var identity = JobOptions.Of(specs, JobOptions.OfData(settings, data.SetupOf(specs[0])));
        AnalysisJob PartOf(MethodSpec spec) =>
            new(data.SetupOf(spec) with { Options = spec.Options }, identity) { Dataset = data.DatasetOf(spec) };
        var job = new ComparisonJob([.. specs.Select(PartOf)], identity, data.Bundle);
        var comparison = Comparison.Of(specs, job, await runner.RunAsync(job, folder));
        warnings.AddRange(comparison.Methods.SelectMany(
            method => method.Scores.Warnings, (method, warning) => warning with { Text = $"{method.Spec.Label}: {warning.Text}" }));
        warnings.AddRange(LateChanges.Warnings(dataPath, sparesTraffic: false));

        var tables = new ComparisonTables(comparison, data.Design);
        var command = ShellCommand.Of("compare", dataPath, settings, [.. Statistical, JobCommand.Out]);
        folder.WriteText(Page.FileName, new ComparisonPage(comparison, tables).Render(data.Source, warnings.All, command));
        ComparisonFiles.Write(comparison, data.Design, folder);
        return JobCommand.Finish(folder, tables.Print);
    }

    /// <summary>Fills in what the data decides. A comparison has enough units without segments.</summary>
    private static MethodSpec Settle(MethodSpec spec, AnalysisSetup setup) =>
        (spec with { Options = setup.With(spec.Options).Options with { Segments = spec.Options.Segments ?? 1, ScoresOnly = true } })
            .With(spec.Folds with { Folds = setup.Options.Validation!.Folds });

    private static IReadOnlyList<MethodSpec> Read(Settings settings)
    {
        var specs = MethodList.Read(
            settings,
            MethodList.Labels(settings.Require(Methods)),
            FoldSettings.Read(settings) with { IsNested = !settings.IsGiven(Nested) || settings.Get(Nested) },
            replications: 1,
            MethodOption.Of(FoldSettings.Repeats, (spec, count) => spec.With(spec.Folds with { Repeats = count })),
            MethodOption.Of(FoldSettings.InnerFolds, (spec, count) => spec.With(spec.Folds with { InnerFolds = count })));
        return specs.Count > 1
            ? specs
            : throw new InputException("--methods needs two methods or more to compare. For one, use 'vgpencr cv --method'.");
    }
}
