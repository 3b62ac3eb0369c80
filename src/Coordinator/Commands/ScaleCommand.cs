using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Scaling;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr scale</c>: the same cross-validation on more and more workers.</summary>
internal static class ScaleCommand
{
    private const int MostWorkers = 1000;
    private const int MostWaits = 5_000_000;
    private const double LongestWait = 86_400;

    /// <summary>About the result of a real fit with 100 values of λ.</summary>
    private const int SimulatedResultBytes = 1500;

    private static readonly Advice StartOver = new("Measurements are not kept: the same command takes them all again.");

    public static readonly Setting<int[]?> Workers = Setting.Custom<int[]?>(
        "workers", "N,N", "The numbers of workers to try, such as 1,2,4. Without --listen they are started here, with --slots (1) each.",
        text => [.. text.Split(',').Select(count => Setting.ParseCount(count, 1, MostWorkers)).Distinct().Order()], null);

    private static readonly Setting<string[]> Scaling = Setting.Choice<string[]>(
        "scaling", "Keep the job as it is (strong), or grow its repeats with the workers (weak).",
        ("both", ["strong", "weak"]), ("strong", ["strong"]), ("weak", ["weak"]));

    private static readonly Setting<double?> Simulate = Setting.Custom<double?>(
        "simulate", "SECONDS", "Read no data, and let each of --folds times --repeats fits be a wait of this length.",
        text => Setting.ParsePositive(text) is var seconds and <= LongestWait ? seconds : throw new FormatException("a day at most"), null);

    private static readonly Setting<string?> Out =
        Setting.Path("out", "DIR", "The folder for the results. The same command takes every measurement again.");

    private static readonly IReadOnlyList<Setting> Experiment = [Workers, Scaling, Simulate, .. CvCommand.Statistical];

    public static ToolCommand Create() => new(
        "scale",
        "Measure how a cross-validation speeds up with more workers.",
        [Out, .. JobCommand.With(Experiment).Except([JobCommand.Out, ClusterSettings.MinWorkers])],
        JobCommand.InBatch(Out, RunAsync))
    {
        Arguments = { DataSettings.Data },
        Check = Check,
        Examples =
        [
            "vgpencr scale examples/additive.csv --formula \"y ~ ns(., df=4)\" --repeats 50 --workers 1,2 --out results",
            "vgpencr scale --job job.toml --workers 4,8,16 --listen head:7400 --tls certs",
            "vgpencr scale --simulate 1 --repeats 500 --workers 1,2,4 --slots 250 --out results",
        ],
    };

    private static async Task<int> RunAsync(Settings settings)
    {
        var (workers, series, wait) = (settings.Require(Workers), settings.Get(Scaling), settings.Get(Simulate));
        var (options, cluster) = (CvCommand.Read(settings), ClusterSettings.Read(settings) with { Advice = StartOver });
        RefuseConflicts(settings);
        if (cluster is { Listen: not null, Slots: > 0 })
        {
            throw new InputException("With --listen, 'scale' uses the workers that join. Give --slots to each of them instead.");
        }

        var dataPath = wait is null ? settings.RequirePath(DataSettings.Data) : null;
        using var folder = JobCommand.OpenFolder(settings.Require(Out), settings, cluster);
        using var data = wait is null ? PreparedData.Load(settings, options, slots: null, new WarningLog().Add) : null;
        using var noInput = new ByteStore();
        var folds = options.Validation!;
        IJob NewJob(double growth)
        {
            var repeats = (int)Math.Min(int.MaxValue, Math.Round(folds.Repeats * growth));
            return data is null ? Waits(noInput, folds with { Repeats = repeats }, wait!.Value) : Fits(settings, data.Setup, repeats);
        }

        // The largest job is checked now. Its empty journal marks the folder, so that it is never taken for another job's.
        var identity = JobIdentity.Of(NewJob(series.Contains("weak") ? (double)workers[^1] / workers[0] : 1));
        var marks = new Dictionary<string, string>(identity.Options)
        {
            [Workers.Name] = string.Join(',', workers),
            [Scaling.Name] = string.Join(',', series),
            [ClusterSettings.Slots.Name] = $"{cluster.Slots ?? 1}",
        };
        folder.OpenJournal(identity with { Options = marks }).Dispose();

        var measured = await new ScaleExperiment(cluster, folder, NewJob).RunAsync(workers, series);
        var command = ShellCommand.Of("scale", dataPath, settings, [.. Experiment, ClusterSettings.Slots, Out]);
        var files = new ScaleFiles(measured, wait, command);
        files.Write(folder);
        return JobCommand.Finish(folder, files.Print);
    }

    private static void Check(Settings settings)
    {
        var (_, options) = (settings.Require(Workers), CvCommand.Read(settings));
        RefuseConflicts(settings);
        if (!settings.IsGiven(Simulate))
        {
            DataSettings.Check(settings, options.Fit.Prior);
        }
    }

    private static void RefuseConflicts(Settings settings)
    {
        settings.RefuseTogether(Simulate, DataSettings.Formula);
        if (settings.IsGiven(Simulate) && settings.Get(DataSettings.Data) is not null)
        {
            throw new InputException("--simulate reads no data. Leave out DATA, or --simulate.");
        }

        if (settings.Get(Scaling).Contains("weak") && settings.IsGiven(DataSettings.FoldColumn))
        {
            throw new InputException("Weak scaling adds repeats, and --fold-column allows only one. Give '--scaling strong'.");
        }
    }

    private static AnalysisJob Fits(Settings settings, AnalysisSetup setup, int repeats)
    {
        var resized = setup with { Options = setup.Options with { Validation = setup.Options.Validation! with { Repeats = repeats } } };
        return new(resized, JobOptions.Of(settings, resized));
    }

    private static TimedWaitsJob Waits(ByteStore input, FoldOptions folds, double seconds) =>
        (long)folds.Folds * folds.Repeats is var waits and <= MostWaits
            ? new TimedWaitsJob(input, (int)waits, TimeSpan.FromSeconds(seconds), SimulatedResultBytes)
            : throw new InputException($"--simulate runs at most {MostWaits:N0} waits. Lower --repeats.");
}
