using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of the commands that apply a stored model to new rows.</summary>
internal static class NewRowSettings
{
    public static readonly Setting<bool> SkipsUnseenLevels = Setting.Choice(
        "unseen-levels", "What to do about a level that the training data did not have: refuse, or give NA for its rows.",
        ("error", false), ("na", true));

    private static readonly Setting<string?> Clusters =
        Setting.Text("fold-by", "COL", "Rows with the same value, such as a subject's, count as one cluster in the intervals.");

    private static readonly Setting<string?> Event =
        Setting.Text("event", "LEVEL", "The class or the status that is the event, where DATA codes it otherwise. [default: the model's]");

    /// <summary>Those of a command that also reads the outcomes.</summary>
    public static IReadOnlyList<Setting> WithOutcomes =>
        [Event, DataSettings.Weights, Clusters, SkipsUnseenLevels, PredictCommand.FillsAbsentVariants, .. TableSettings.All];

    public static ObservedRows Observe(Model model, string path, Settings settings, Action<Diagnostic> warn)
    {
        var table = TableSettings.Read(settings);
        var options = new FrameOptions(model.Design.Formula)
        {
            Table = table,
            Family = model.Family,
            Event = settings.Get(Event) ?? model.Design.Event,
            IsEventOfModel = !settings.IsGiven(Event),
            WeightColumn = settings.Get(DataSettings.Weights),
        };
        options = settings.Get(Clusters) is { } column
            ? options with { FoldColumn = (UserOption.FoldBy, column) }
            : options.WithSpecialTerms();
        var reader = new OutcomeReader(model, options, TableReader.SourceName(path), warn);
        var scores = Prediction.Score(
            model, path, table, settings.Get(PredictCommand.FillsAbsentVariants), warn, readsBaselines: model.Baseline is not null,
            skipsUnseenLevels: settings.Get(SkipsUnseenLevels), outcomes: reader);
        if (scores.Note is { } note)
        {
            Terminal.Note(Code.FilledIn, note);
        }

        return reader.Result!;
    }
}
