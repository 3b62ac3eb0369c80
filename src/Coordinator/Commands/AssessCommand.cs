using System.Diagnostics;
using VgpencrCluster.Coordinator.Assessing;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr assess</c>: how well a stored model does on new rows with outcomes.</summary>
internal static class AssessCommand
{
    private static readonly Setting<string?> Out = Setting.Path("out", "DIR", "The folder for the results.");

    private static readonly Setting<double[]> Times = Setting.Custom<double[]>(
        "times", "T1,T2", "For a Cox model: compare predicted with observed survival at these times.", PredictCommand.ParseTimes, []);

    private static readonly Setting<double?> Level = Setting.Custom(
        "level", "P", $"Of the intervals. [default: {InferenceSetup.DefaultLevel}]", FitCommand.ParseLevel, InferenceSetup.DefaultLevel);

    private static IReadOnlyList<Setting> Shown => [Out, Times, Level, .. ModelSettings.All, .. NewRowSettings.WithOutcomes];

    public static ToolCommand Create() => new(
        "assess", "Judge a saved model on new rows with outcomes: its error, AUC or C, and calibration.",
        [.. Shown, JobCommand.Overwrite, NodeSettings.LogsJson], Run)
    {
        Arguments = { PredictCommand.Model, DataSettings.Data },
        Examples =
        [
            "vgpencr assess results/model.json second_cohort.csv --out validation",
            "vgpencr assess results/model.json patients.csv --times 365,1826 --unseen-levels na --out validation",
        ],
    };

    private static void Run(Settings settings)
    {
        var clock = Stopwatch.StartNew();
        NodeSettings.SetUpWarnings(settings);
        var (path, data) = (settings.RequirePath(PredictCommand.Model), settings.RequirePath(DataSettings.Data));
        var (model, times, level) = (ModelSettings.Read(settings, path), settings.Get(Times), settings.Get(Level)!.Value);
        var (command, warnings) = (ShellCommand.Of("assess " + ShellCommand.Quote(path), data, settings, Shown), new WarningLog());
        using var folder = OpenFolder(settings, path, command);
        if (model.Family.HasBaselineHazard && model.Baseline is null)
        {
            throw new InputException($"The run kept no baseline hazard for that lambda, and the calibration needs one. Take the model of "
                + $"a rule, or fit at that lambda.");
        }

        PredictCommand.CheckTimes(times, model, path, warnings.Add);
        var observed = NewRowSettings.Observe(model, data, settings, warnings.Add);
        if (PredictCommand.BeyondFollowUp(times, model, observed.Baselines) is { } late)
        {
            warnings.Add(late);
        }

        var survival = SurvivalCalibration.Of(observed.Rows, times, level, warnings.Add);
        var results = new AssessmentResults(
            model.Design, TableReader.SourceName(data), observed, level, Performance.Of(observed.Rows, level, warnings.Add),
            survival, warnings.All, command);
        AssessmentFiles.Write(results, folder, clock.Elapsed.TotalSeconds);
        JobCommand.Finish(folder, output => output.Write(AssessmentTable.Of(results)));
    }

    /// <summary>An assessment has no journal to tell its job by, so it replaces only that of the same command unasked.</summary>
    private static ResultFolder OpenFolder(Settings settings, string model, string command)
    {
        var path = settings.Require(Out);
        if (Directory.Exists(path) && RealPath.Of(Path.Combine(path, Path.GetFileName(model))) == RealPath.Of(model)
            && File.Exists(Path.Combine(path, JournalFile.Name)))
        {
            throw new InputException($"{Flag.Out} {path} holds the model and the results of its fit. Choose another folder.");
        }

        AssessmentFiles.Calibration.RefuseForeignIn(path, "'vgpencr assess'");
        var replaces = settings.Get(JobCommand.Overwrite) || AssessmentFiles.CommandIn(path) == command;
        return !replaces && File.Exists(Path.Combine(path, JournalFile.Name))
            ? throw new InputException(
                $"{Flag.Out} {path} holds another job's results. Choose another folder, or give {Flag.Overwrite} to replace them.")
            : JobCommand.OpenFolder(path, replaces, new Advice("Run the same command again."));
    }
}
