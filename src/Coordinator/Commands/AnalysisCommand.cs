using System.Diagnostics;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>What <c>cv</c> and <c>fit</c> share: read, check, compute on the cluster, and write the results.</summary>
internal static class AnalysisCommand
{
    public static async Task<int> RunAsync(string command, Settings settings, IReadOnlyList<Setting> statistical, AnalysisOptions options)
    {
        var clock = Stopwatch.StartNew();
        var cluster = ClusterSettings.Read(settings, readsOnWorkers: true);
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = JobCommand.OpenFolder(settings.Require(JobCommand.Out), settings, cluster);
        if (options.PredictsEveryRow)
        {
            PredictionsFile.File.RefuseForeignIn(folder.Path, $"{CvCommand.SavePredictions}");
        }

        await using var runner = JobRunner.Start(cluster);
        var warnings = new WarningLog();
        var parts = await PreparedData.ReadInPartsAsync(settings, statistical, options, runner, folder, warnings.Add);
        var (prepared, frame) = parts is null ? Load(settings, options.Continuing(folder), cluster.Slots, warnings.Add) : (parts, null);
        using var rows = frame;
        using var data = prepared;
        Garbage.ReleaseIfWide(data.Design.Layout.Columns);
        if (options.PredictsEveryRow && !data.Setup.Options.PredictsHeldOut)
        {
            throw new InputException(Code.TooLarge,
                $"{CvCommand.SavePredictions} keeps each fold's model at every lambda, which is too much for "
                + $"{data.Setup.Options.Validation!.Folds:N0} folds of this design. "
                + $"Give fewer {FoldSettings.Folds} or {MethodSettings.Lambdas}.");
        }

        if (settings.IsGiven(MethodSettings.Segments) && data.Setup.Options.SumsLikelihood)
        {
            warnings.Add(new(Code.IdleOption, $"{MethodSettings.Segments} has no effect where folds with a link are dealt in blocks."));
        }

        var references = settings.Get(EffectSettings.References);
        references.Check(data.Design, warnings.Add);
        warnings.AddRange(FoldSettings.IdleRuleWarnings(settings, [options.Fit.Method]));
        _ = Task.Run(ReportPage.WarmUp);
        var (run, analysis) = await data.AnalyseAsync(settings, runner, folder);
        warnings.AddRange([.. analysis.Warnings, .. LateChanges.Warnings(dataPath, sparesTraffic: cluster.SharesData)]);
        var results = new JobResults(data.Design, data.Source, data.RowsDropped, analysis, run, warnings.All)
        {
            TableRows = data.TableRows,
            References = references,
            Seconds = clock.Elapsed.TotalSeconds,
            Command = ShellCommand.Of(command, dataPath, settings, [.. statistical, EffectSettings.References, JobCommand.Out]),
        };
        ResultFiles.Write(results, folder, ReportPage.Render);
        return JobCommand.Finish(folder, output => output.Write(ResultTable.Of(results)));
    }

    /// <summary>The table is let go before the run, unless every row is to be predicted and the dataset holds only blocks.</summary>
    private static (PreparedData Data, ModelFrame? Frame) Load(
        Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn)
    {
        var (frame, isKept) = (DataSettings.Load(settings, options.Fit.Prior, warn), false);
        try
        {
            var data = PreparedData.Of(frame, settings, options, slots, warn);
            isKept = options.PredictsEveryRow && data.Setup.Dataset.Storage == DatasetStorage.Blocks;
            return (data, isKept ? frame : null);
        }
        finally
        {
            if (!isKept)
            {
                frame.Dispose();
            }
        }
    }
}
