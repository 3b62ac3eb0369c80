using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>All that the result files and the report tell of a finished job.</summary>
/// <param name="Design">Names the groups and the columns.</param>
/// <param name="Source">The data file's name.</param>
/// <param name="RowsDropped">Rows with a missing value or a weight of 0.</param>
/// <param name="Analysis">The statistics.</param>
/// <param name="Run">How they were computed.</param>
/// <param name="Warnings">From reading the data to the last fit.</param>
internal sealed record JobResults(
    Design Design, string Source, int RowsDropped, Analysis Analysis, RunRecord Run, IReadOnlyList<Diagnostic> Warnings)
{
    /// <summary>Said where <see cref="Analysis.NeedsEveryGroup"/>.</summary>
    public const string NothingDropped = "Nothing is gained by dropping groups: the model with the lowest error has them all.";

    public string Method => Analysis.Options.Fit.Method.Name;

    public Family Family => Analysis.Options.Fit.Family;

    /// <summary>The rows that have the event, or the successes among trials; null for a response without one.</summary>
    public long? Events => Analysis.Data.Outcomes is { } outcomes ? Family.ReportedEvents(outcomes) : null;

    /// <summary>Whether the folds spread the events evenly, as they do unless a column steers them.</summary>
    public bool IsStratifiedOnEvent => Analysis is { Validation.Options.Kind: FoldKind.Random, Data.Items.Kind: FoldKind.Stratified };

    /// <summary>Each metric at the chosen λ, or nested where the run is, over the repeats in which it is defined.</summary>
    public IEnumerable<(Metric Metric, Spread Spread)> Metrics =>
        from curve in Analysis.Validation?.Metrics ?? []
        let values = Array.FindAll(RepeatValues(curve), double.IsFinite)
        where values.Length > 0
        select (curve.Metric, Spread.Of(values));

    /// <summary>Under the hybrid prior, how much of the model's prediction the background carries.</summary>
    public string? BackgroundNote => Analysis is { Model: { } model, Background: { } background }
        ? background.IsNegligible
            ? "There is next to no background of small effects."
            : $"A background of small effects on all columns carries {100 * model.BackgroundShare:F0}% of the prediction"
                + $"{(Analysis.Data.Groups.KeptColumns > 0 ? " beyond the kept terms" : "")}, "
                + $"and is worth about {Wording.Count((int)Math.Max(1, Math.Round(background.Freedom)), "free coefficient")}."
        : null;

    /// <summary>Under the hybrid prior, the selected groups that only help to predict. Null where there are none.</summary>
    public string? RunnersUpNote => Analysis is { Model: { } model, Background.ClearGroups: var clear }
        && Analysis.SelectedGroups(model).Except(Analysis.Data.Groups.Kept).ToLookup(clear.Contains) is var isClear && isClear[false].Any()
            ? (isClear[true].Any()
                    ? $"Of the selected groups, only these stand out clearly: {Wording.List(isClear[true].Select(NameOf))}. The others are"
                    : "No selected group stands out clearly. They are")
                + " runners-up, which may help to predict but are no findings, whatever their frequency."
            : null;

    /// <summary>The groups that clearly stand out from the background, and that the model's λ leaves to it all the same.</summary>
    public List<string> UnselectedClearGroups => Analysis is { Model: { } model, Background.ClearGroups: var clear }
        ? [.. clear.Except(Analysis.SelectedGroups(model)).Select(NameOf)]
        : [];

    /// <summary>What model.json holds; null where no model was picked.</summary>
    public Model? SavedModel => field ??= Analysis.Model is not { } model
        ? null
        : new Model(Design, model.Intercept, model.Totals, Method, model.Lambda, Analysis.CredibleLevel(model))
        {
            Background = model.Background,
            Family = Family,
            Baseline = Analysis.Baseline,
            HeldOutErrors = Family.HasAdditiveNoise && Analysis.HeldOut is { } heldOut ? HeldOutErrors.Of(heldOut.Errors()) : null,
        };

    public PlinkScore? Score => field ??= SavedModel is null ? null : PlinkScore.Of(SavedModel);

    /// <summary>From the command's start to its last result.</summary>
    public required double Seconds { get; init; }

    /// <summary>A command line that gives the same results.</summary>
    public required string Command { get; init; }

    /// <summary>As <see cref="Tabular.ModelFrames.ModelFrame.TableRows"/>.</summary>
    public int[]? TableRows { get; init; }

    public ReferenceValues References { get; init; } = ReferenceValues.Default;

    /// <summary>A row's number in the data file, from 1, as messages give it.</summary>
    public int FileRow(int row) => (TableRows?[row] ?? row) + 1;

    public double[] RepeatValues(MetricCurve metric) => metric.Nested ?? metric.Curve.RepeatErrors(Analysis.Validation!.Step);

    private string NameOf(int group) => Design.Groups[group].Name;
}
