using Serilog;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>A command's data, read and checked against its options, and ready to be sent out.</summary>
internal sealed class Problem : IDisposable
{
    private readonly List<string> _warnings = [];
    private readonly AnalysisSetup _setup;
    private readonly IReadOnlyDictionary<string, string> _identity;

    private Problem(Settings settings, AnalysisOptions options, int cores)
    {
        if (options.Lambda is not null || options.Level is not null)
        {
            var (option, needed) = options.Level is null ? ("--lambda", Traits.Lambda) : ("--level", Traits.Cavi);
            MethodSettings.RequireUse(option, needed, [options.Fit.Method]);
        }

        using var frame = DataSettings.Load(settings, DataSettings.FoldColumnOf(settings), Warn);
        (Design, Source, RowsDropped) = (frame.Design, frame.Source, frame.RowsDropped);
        if (settings.IsGiven(DataSettings.FoldColumn) && settings.IsGiven(FoldSettings.Folds) && frame.FoldLevels!.Count != options.Validation!.Folds)
        {
            throw new InputException(
                $"--folds is {options.Validation.Folds}, but the column of --fold-column has {frame.FoldLevels.Count} values. Leave out --folds.");
        }

        var names = new Names(Source, group => Design.Groups[group].Name, ColumnName);
        _setup = AnalysisSetup.Prepare(frame, options, names, Warn, cores, CancellationToken.None);
        _identity = JobOptions.Of(settings, _setup);
    }

    public Design Design { get; }

    public string Source { get; }

    public int RowsDropped { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public static Problem Load(Settings settings, AnalysisOptions options, RunOptions cluster) =>
        new(settings, options, Math.Min(Environment.ProcessorCount, cluster.Slots is { } slots and > 0 ? slots : int.MaxValue));

    public AnalysisJob NewJob() => new(_setup, _identity);

    /// <summary>Says it now, and keeps it for the summary.</summary>
    public void Warn(string warning)
    {
        _warnings.Add(warning);
        Log.Warning("{Warning:l}", warning);
    }

    public void Dispose() => _setup.Dispose();

    private string ColumnName(int column) =>
        Design.Groups.SelectMany(group => group.ColumnNames).ElementAtOrDefault(column) ?? $"the response {Design.ResponseName}";
}
