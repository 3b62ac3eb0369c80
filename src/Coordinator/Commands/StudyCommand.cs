using System.CommandLine;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr study</c>: the paper's simulation studies.</summary>
internal static class StudyCommand
{
    private const int MostSize = 10_000, MostReplications = 10_000, MostValues = 20, LeastRows = 20, MostRows = 1_000_000;

    private static readonly Argument<string?> Design = new("DESIGN")
    {
        Description = $"One of {string.Join(", ", Replication.Scenarios)}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Setting<int[]?> Sizes =
        Counts("size", "The number of covariates, or several: 50,100,150.", least: 1, MostSize);

    private static readonly Setting<int?> Rows = Setting.Custom<int?>(
        "rows", "N", $"The rows of each dataset, and of its test set. {SimulateCommand.DefaultRows}",
        text => Setting.ParseCount(text, LeastRows, MostRows), null);

    private static readonly Setting<int> Replications =
        Setting.Count("replications", "The number of datasets at each size.", fallback: 100, least: 1, MostReplications);

    private static readonly Setting<string?> Methods = Setting.Text(
        "methods", "A,B",
        "Any of vgpencr, vpencr, pencrdl, ssgl and bglss. Each may have its own options: bglss:replications=10. [default: vgpencr]");

    private static readonly Setting<int[]?> Cycles =
        Counts("cycles", "Also run the variational methods with exactly so many CAVI cycles: 2,3,5,10.", least: 2, most: 100_000);

    private static readonly IReadOnlyList<Setting> Statistical =
    [
        Sizes, Rows, DataSettings.Family, MethodSettings.TiesChoice, Replications, Methods, MethodSettings.Seed, FoldSettings.Folds,
        FoldSettings.Rule, MethodSettings.Prior, MethodSettings.Posterior, MethodSettings.Lambdas, MethodSettings.Tau, Cycles,
        MethodSettings.Sweeps,
    ];

    public static ToolCommand Create() => new(
        "study",
        "Score methods on simulated datasets of one design, as the paper does.",
        JobCommand.With(Statistical),
        JobCommand.InBatch(JobCommand.Out, RunAsync))
    {
        Arguments = { Design },
        Check = settings => Read(settings),
        Examples =
        [
            "vgpencr study additive --size 50,100,150 --methods vgpencr,vpencr,ssgl,bglss:replications=10 --out results",
            "vgpencr study varying --size 30 --replications 20 --cycles 2,3,5,10 --out results",
            "vgpencr study dense --size 20 --methods vgpencr,vgpencr:tau=cv --rule min --out results",
            "vgpencr study additive --size 50 --family binomial --methods vgpencr,vgpencr:prior=adaptive --out results",
        ],
    };

    private static async Task<int> RunAsync(Settings settings)
    {
        var study = Read(settings);
        var cluster = ClusterSettings.Read(settings);
        using var folder = JobCommand.OpenFolder(settings.Require(JobCommand.Out), settings, cluster);
        study = study with { Specs = [.. study.Specs.Select(spec => spec with { Options = spec.Options.Continuing(folder) })] };
        await using var runner = JobRunner.Start(cluster);
        using var job = new StudyJob(study, Identity(study));
        await runner.RunAsync(job, folder);
        var cells = job.Finish();
        var warnings = new WarningLog();
        warnings.AddRange([.. MethodList.Warnings(settings, study.Specs), .. StudyFiles.Warnings(cells)]);
        var command = ShellCommand.Of("study", study.Scenario, settings, [.. Statistical, JobCommand.Out]);
        folder.WriteText(Page.FileName, new StudyPage(study, cells).Render(warnings.All, command));
        StudyFiles.Write(cells, folder);
        return JobCommand.Finish(folder, output =>
        {
            output.WriteLine($"The {StudyFiles.Subject(study)}: means over the replications, with standard errors");
            output.WriteTable(StudyFiles.Rows(cells));
        });
    }

    private static Dictionary<string, string> Identity(Study study)
    {
        var values = new Dictionary<string, string>
        {
            ["size"] = string.Join(',', study.Sizes),
            ["replications"] = string.Join(',', study.Specs.Select(spec => spec.Replications)),
        };
        if (study.Rows is { } rows)
        {
            values["rows"] = $"{rows}";
        }

        return JobOptions.Of(study.Specs, values);
    }

    private static Study Read(Settings settings)
    {
        // A job file's value comes back as a path from its folder.
        var design = settings.Get(Design) ?? Path.GetFileName(settings.RequirePath(Design));
        if (!Replication.Scenarios.Contains(design))
        {
            throw new InputException($"There is no design '{design}'. Choose one of {string.Join(", ", Replication.Scenarios)}.");
        }

        var labels = MethodList.Labels(settings.Get(Methods) ?? Method.Vgpencr.Name);
        if (settings.Get(Cycles) is { } cycles)
        {
            MethodSettings.RequireUse("--cycles", UserOption.Cycles, [.. labels.Select(MethodList.MethodOf)]);
            labels = [.. labels.SelectMany(label => cycles
                .Where(_ => MethodList.MethodOf(label).Takes(UserOption.Cycles))
                .Select(count => $"{label}:cycles={count}").Append(label))];
        }

        var sizes = settings.Require(Sizes);
        var specs = MethodList.Read(
            settings,
            labels,
            FoldSettings.Read(settings),
            settings.Get(Replications),
            MethodOption.Of(Replications, (spec, count) => spec with { Replications = count }),
            MethodOption.Of(FoldSettings.Folds, (spec, count) => spec.With(spec.Folds with { Folds = count })));
        return new Study(design, sizes, specs) { Rows = settings.Get(Rows) };
    }

    private static Setting<int[]?> Counts(string name, string help, int least, int most) => Setting.Custom<int[]?>(
        name, "N,N", help,
        text => text.Split(',') is { Length: <= MostValues } parts
            ? [.. parts.Select(part => Setting.ParseCount(part, least, most)).Distinct().Order()]
            : throw new FormatException($"at most {MostValues} numbers"),
        null);
}
