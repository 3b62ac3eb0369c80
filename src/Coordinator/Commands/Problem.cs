using Serilog;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Studies;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>A command's data, read and checked against its options, and ready to be sent out.</summary>
internal sealed class Problem : IDisposable
{
    private readonly List<string> _warnings = [];
    private readonly AnalysisSetup _setup;
    private readonly Settings _settings;

    private Problem(Settings settings, AnalysisOptions options, int cores)
    {
        if (options.Lambda is not null || options.Level is not null)
        {
            var (option, needed) = options.Level is null ? ("--lambda", Traits.Lambda) : ("--level", Traits.Cavi);
            MethodSettings.RequireUse(option, needed, [options.Fit.Method]);
        }

        if (settings.IsGiven(FoldSettings.InnerFolds) && options.Validation is { IsNested: false })
        {
            Warn("--inner-folds has no effect without --nested.");
        }

        using var frame = DataSettings.Load(settings, DataSettings.FoldColumnOf(settings), Warn);
        (Design, Source, RowsDropped) = (frame.Design, frame.Source, frame.RowsDropped);
        if (settings.IsGiven(DataSettings.FoldColumn) && settings.IsGiven(FoldSettings.Folds)
            && frame.FoldLevels!.Count != options.Validation!.Folds)
        {
            throw new InputException(
                $"--folds is {options.Validation.Folds}, but the column of --fold-column has {frame.FoldLevels.Count} values. "
                + "Leave out --folds.");
        }

        var names = new Names(Source, group => Design.Groups[group].Name, ColumnName) { IsFactor = Design.HasOnlyFactors };
        _setup = AnalysisSetup.Prepare(frame, options, names, Warn, cores, CancellationToken.None);
        _settings = settings;
    }

    public Design Design { get; }

    public string Source { get; }

    public int RowsDropped { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public static Problem Load(Settings settings, AnalysisOptions options, RunOptions cluster) =>
        new(settings, options, Math.Min(Environment.ProcessorCount, cluster.Slots is { } slots and > 0 ? slots : int.MaxValue));

    public AnalysisJob NewJob() => new(_setup, JobOptions.Of(_settings, _setup));

    /// <summary>The same job with another number of repeats.</summary>
    public AnalysisJob NewJob(int repeats)
    {
        var resized = _setup with { Options = _setup.Options with { Validation = _setup.Options.Validation! with { Repeats = repeats } } };
        return new(resized, JobOptions.Of(_settings, resized));
    }

    /// <summary>Fills in what the data decides, for a comparison, which has enough units without segments.</summary>
    public Contender Settle(Contender contender) =>
        (contender with { Options = contender.Options with { Segments = contender.Options.Segments ?? 1, ScoresOnly = true } })
            .With(contender.Folds with { Folds = _setup.Options.Validation!.Folds });

    public ComparisonJob NewComparison(IReadOnlyList<Contender> contenders)
    {
        var identity = ContenderList.Identity(contenders, JobOptions.OfData(_settings, _setup));
        return new([.. contenders.Select(contender => new AnalysisJob(_setup with { Options = contender.Options }, identity))], identity);
    }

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
