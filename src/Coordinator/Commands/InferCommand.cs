using System.CommandLine;
using System.Diagnostics;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Inference;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr infer</c>: p-values and intervals that allow for selection.</summary>
internal static class InferCommand
{
    private static readonly Setting<int> Repeats =
        Setting.Count("repeats", "The number of random splits into halves.", InferenceSetup.DefaultRepeats, least: 1, most: 100_000);

    public static readonly Setting<double?> Level = Setting.Custom(
        "level", "P",
        $"Of the intervals and the sets. A group is significant where p is at most 1 - P. [default: {InferenceSetup.DefaultLevel}]",
        FitCommand.ParseLevel, InferenceSetup.DefaultLevel);

    public static readonly Setting<bool> NoSets =
        Setting.Switch("no-sets", "Find no credible sets, which take much memory on data that is both long and wide.");

    private static readonly IReadOnlyList<Setting> Statistical =
    [
        .. DataSettings.All, Repeats, Level, NoSets, EffectSettings.Contrasts, EffectSettings.References, .. DataSettings.FoldColumns,
        .. MethodSettings.All.Except([MethodSettings.Method, MethodSettings.Segments, MethodSettings.Sweeps]),
    ];

    /// <summary>It also reads the job files of <paramref name="cv"/>, less the keys about folds.</summary>
    public static ToolCommand Create(Command cv) => new(
        "infer",
        "Test the groups with p-values that allow for selection, and give credible sets, intervals and bands.",
        JobCommand.With(Statistical),
        JobCommand.InBatch(JobCommand.Out, RunAsync))
    {
        Arguments = { DataSettings.Data },
        Check = settings => DataSettings.Check(settings, Read(settings).Fit.Prior),
        IgnoredJobKeys = [.. cv.Options.Select(option => option.Name.TrimStart('-')).Where(name => name != MethodSettings.Method.Name)],
        Examples =
        [
            "vgpencr infer examples/additive.csv --formula \"y ~ ns(., df=4)\" --out inference",
            "vgpencr infer visits.csv --formula \"ill ~ keep(exposure) + .\" --family binomial --fold-by subject --out inference",
        ],
    };

    private static async Task<int> RunAsync(Settings settings)
    {
        var clock = Stopwatch.StartNew();
        var (options, cluster) = (Read(settings), ClusterSettings.Read(settings));
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = JobCommand.OpenFolder(settings.Require(JobCommand.Out), settings, cluster);
        Array.ForEach(InferenceFiles.All, file => file.RefuseForeignIn(folder.Path, "'vgpencr infer'"));

        await using var runner = JobRunner.Start(cluster);
        var warnings = new WarningLog();
        using var data = Load(settings, options.Continuing(folder), cluster.Slots, warnings.Add, out var design);

        // The level is no part of the journal's job, so another one needs no new splits.
        var contrasts = new DesignContrasts(data.Design, design, data.Setup.Dataset.Header.Means)
        {
            References = settings.Get(EffectSettings.References),
            Asked = [.. settings.Get(EffectSettings.Contrasts).Select(pair => ValueContrast.Of(pair, design, warnings.Add))],
        };
        contrasts.References.Check(design, warnings.Add);
        var setup = new InferenceSetup(data.Setup, settings.Get(Level)!.Value)
        {
            ContrastsOf = contrasts.Of,
            WantsSets = !settings.Get(NoSets),
        };
        var (plan, genome) = (new InferencePlan(setup), Genome(settings));
        _ = Task.Run(ReportPage.WarmUp);
        var run = await runner.RunAsync(new InferenceJob(plan, setup, JobOptions.Of(settings, data.Setup)), folder);
        var findings = plan.Finish();
        var intervals = contrasts.Label(findings);
        warnings.AddRange([.. findings.Warnings, .. intervals.Warnings, .. LateChanges.Warnings(dataPath, sparesTraffic: false)]);
        var results = new InferenceResults(design, data.Source, data.RowsDropped, findings, intervals, run, warnings.All)
        {
            Sets = new(findings.Sets, design, genome),
            Seconds = clock.Elapsed.TotalSeconds,
            Command = ShellCommand.Of("infer", dataPath, settings, [.. Statistical, JobCommand.Out]),
        };
        InferenceFiles.Write(results, folder, InferencePage.Render(results));
        return JobCommand.Finish(folder, output => output.Write(InferenceTable.Of(results)));
    }

    private static AnalysisOptions Read(Settings settings)
    {
        var kind = DataSettings.FoldKindOf(settings) is var named and not FoldKind.Given ? named : FoldKind.Random;
        return MethodSettings.TunesTau(settings)
            ? throw new InputException(
                $"{MethodSettings.Tau} {"cv"} needs 'vgpencr cv'. For 'infer', leave it out: a tuned tau has seen the rows that test.")
            : InferenceSetup.Halving(MethodSettings.Read(settings), kind, settings.Get(Repeats), settings.Get(MethodSettings.Seed));
    }

    private static GenomeMap? Genome(Settings settings)
    {
        using var files = settings.Get(TableSettings.Genotypes) is { } prefix ? new PlinkFiles(prefix) : null;
        return files is null ? null : new(files.Loci);
    }

    /// <summary>The data has the design that is fitted, and <paramref name="shown"/> is the one whose terms users see.</summary>
    private static PreparedData Load(Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn, out Design shown)
    {
        using var frame = DataSettings.Load(settings, options.Fit.Prior, warn);
        InferenceSetup.RefuseTooSmall(frame, options, frame.Source);
        if (settings.IsGiven(DataSettings.FoldColumn))
        {
            warn(new(Code.IdleOption,
                $"{UserOption.FoldColumn} only keeps its column out of the model, as the halves are random. "
                + $"If rows belong together, give {UserOption.FoldBy}."));
        }

        shown = frame.Design.TreatmentCoded;
        return PreparedData.Of(frame.With(CentredDesign.Of(frame)), settings, options, slots, warn);
    }
}
