using VgpencrCluster.Core;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.ModelFrames;
using VgpencrCluster.Core.Planning;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>A command's data, read and checked against its options, and ready to be sent out.</summary>
internal sealed record PreparedData(Design Design, string Source, int RowsDropped, AnalysisSetup Setup) : IDisposable
{
    /// <summary>Uses no more cores than there are <paramref name="slots"/>, unless this process only coordinates.</summary>
    public static PreparedData Load(Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn)
    {
        using var frame = DataSettings.Load(settings, options.Fit.Prior, warn);
        return Of(frame, settings, options, slots, warn);
    }

    /// <summary>Likewise for rows that have been read.</summary>
    public static PreparedData Of(ModelFrame frame, Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn)
    {
        if (settings.IsGiven(FoldSettings.InnerFolds) && options.Validation is { IsNested: false })
        {
            warn(new(Code.IdleOption, "--inner-folds has no effect without --nested."));
        }

        if (settings.IsGiven(DataSettings.FoldColumn) && settings.IsGiven(FoldSettings.Folds)
            && frame.FoldLevels!.Count != options.Validation!.Folds)
        {
            throw new InputException(Code.BadFolds,
                $"--folds is {options.Validation.Folds}, but the column of --fold-column has {frame.FoldLevels.Count} values. "
                + "Leave out --folds.");
        }

        var design = frame.Design;
        var names = new Names(frame.Source, group => design.Groups[group].Name, column => ColumnName(design, column))
        {
            IsFactor = design.HasOnlyFactors,
        };
        var cores = Math.Min(Environment.ProcessorCount, slots > 0 ? slots.Value : int.MaxValue);
        var setup = AnalysisSetup.Prepare(frame, options, names, warn, cores, CancellationToken.None);
        return new PreparedData(design, frame.Source, frame.RowsDropped, setup);
    }

    public void Dispose() => Setup.Dispose();

    private static string ColumnName(Design design, int column) =>
        design.Groups.SelectMany(group => group.ColumnNames).ElementAtOrDefault(column) ?? $"the response {design.ResponseName}";
}
