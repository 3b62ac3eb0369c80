using System.CommandLine;
using System.Globalization;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr predict</c>: a stored model's predictions for new rows.</summary>
internal static class PredictCommand
{
    public static readonly Argument<string?> Model = new("MODEL")
    {
        Description = "The model.json that cv or fit wrote.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Setting<bool> IsLink = Setting.Choice(
        "type", "A mean, probability or relative risk; or the linear predictor.", ("response", false), ("link", true));

    private static readonly Setting<double[]> Times = Setting.Custom<double[]>(
        "times", "T1,T2", "For a Cox model: add the probability of surviving beyond each of these times.", ParseTimes, []);

    private static readonly Setting<double?> Interval = Setting.Custom(
        "interval", "P", "For a Gaussian model from cv: add bounds that hold a new response with this probability, such as 0.9.",
        FitCommand.ParseLevel, null);

    public static readonly Setting<bool> FillsAbsentVariants = Setting.Choice(
        "absent-variants", "What to do about the model's variants that --genotypes lacks: refuse, or count each as its training mean.",
        ("error", false), ("mean", true));

    private static readonly Setting<bool> ShowsFilledIn =
        Setting.Switch("filled-in", "Add the share of each row's genetic score that means filled in for missing calls.");

    private static readonly Setting<MissingPolicy> Missing = Setting.Custom(
        DataSettings.Missing.Name, "drop|error|indicator",
        "For a row that lacks a predictor: give NA, refuse, or predict it. [default: indicator if the model was fitted so, else drop]",
        DataSettings.Missing.Parse, MissingPolicy.Indicator);

    public static ToolCommand Create() => new(
        "predict", "Print a prediction for each row as CSV; NA where a predictor is missing.",
        [
            IsLink, Times, Interval, .. ModelSettings.All, Missing, NewRowSettings.SkipsUnseenLevels, FillsAbsentVariants, ShowsFilledIn,
            .. TableSettings.All, NodeSettings.LogsJson,
        ],
        Run)
    {
        Arguments = { Model, DataSettings.Data },
        Examples =
        [
            "vgpencr predict results/model.json new.csv > predictions.csv",
            "vgpencr predict results/model.json patients.csv --times 365,1826 > survival.csv",
            "vgpencr predict results/model.json new.csv --interval 0.9 > intervals.csv",
        ],
    };

    private static void Run(Settings settings)
    {
        NodeSettings.SetUpWarnings(settings);
        var (path, data) = (settings.RequirePath(Model), settings.RequirePath(DataSettings.Data));
        var (isLink, times, model) = (settings.Get(IsLink), settings.Get(Times), ModelSettings.Read(settings, path));
        if (ModelSettings.All.Any(settings.IsGiven))
        {
            RefuseWhatOtherModelsLack(settings, model);
        }

        CheckTimes(times, model, path, Terminal.Warn);
        double[] bounds = settings.Get(Interval) is { } level && HalfWidth(level, model, path) is var half ? [-half, half] : [];
        if (settings.IsGiven(Missing) && settings.Get(Missing) == MissingPolicy.Indicator && !model.FillsGaps)
        {
            throw new InputException($"{Missing} {"indicator"} needs a model that was fitted with it, and {path} was not.");
        }

        var scores = Prediction.Score(
            model, data, TableSettings.Read(settings), settings.Get(FillsAbsentVariants), Terminal.Warn, settings.Get(Missing),
            readsBaselines: times.Length > 0, settings.Get(NewRowSettings.SkipsUnseenLevels));
        if (BeyondFollowUp(times, model, scores.Baselines) is { } late)
        {
            Terminal.Warn(late with { Text = $"{late.Text} Times are in the units of {model.Design.ResponseName}." });
        }

        if (scores.Note is { } note)
        {
            Terminal.Note(Code.FilledIn, note);
        }

        var showsFilledIn = settings.Get(ShowsFilledIn);
        using var output = Terminal.OpenOutput();
        string[] estimates = bounds.Length == 0 ? ["prediction"] : ["prediction", "lower", "upper"];
        string[] shares = showsFilledIn ? ["filled_in"] : [];
        var csv = new CsvOutput(output).Header([.. estimates, .. times.Select(time => "survival_" + Cell.Format(time)), .. shares]);
        foreach (var (row, link) in scores.Links.Index())
        {
            csv.Number(isLink || double.IsNaN(link) ? link : model.Family.InverseLink(link));
            foreach (var bound in bounds)
            {
                csv.Number(link + bound);
            }

            var baseline = scores.Baselines is { } ofRows ? ofRows[row] : model.Baseline;
            foreach (var time in times)
            {
                csv.Number(double.IsNaN(link) || baseline is null ? double.NaN : baseline.Survival(time, link));
            }

            if (showsFilledIn)
            {
                csv.Number(scores.FilledShares[row]);
            }

            csv.EndRow();
        }
    }

    private static void RefuseWhatOtherModelsLack(Settings settings, Model model)
    {
        if (settings.IsGiven(Interval) && model is { Family.HasAdditiveNoise: true, HeldOutErrors: null })
        {
            throw new InputException(
                $"{Interval} needs held-out errors, which a run keeps only for its own model. "
                + $"Cross-validate again with that {UserOption.Rule}.");
        }

        if (settings.IsGiven(Times) && model is { Family.Shape: ResponseShape.TimeAndStatus, Baseline: null })
        {
            throw new InputException(
                $"{Times} needs a baseline hazard, and the run has none at lambda {model.Lambda:G6}. It has one at each step of its path, "
                + $"or on large data only at those that {UserOption.Rule} can pick. "
                + $"Take such a step, or fit afresh with {UserOption.Lambda}.");
        }
    }

    private static double HalfWidth(double level, Model model, string path)
    {
        if (!model.Family.HasAdditiveNoise)
        {
            throw new InputException($"{Interval} needs a Gaussian model, but the family of {path} is {model.Family.Word}.");
        }

        var errors = model.HeldOutErrors ?? throw new InputException(
            $"{Interval} needs the held-out errors of the run that made the model, and {path} has none. It is from 'vgpencr fit', "
            + $"from a run that an older release began, or from one with too many folds to keep their models. "
            + $"Make it afresh with 'vgpencr cv'.");
        var highest = Math.Floor(1e4 * errors.Rows / (errors.Rows + 1.0)) / 1e4;
        return errors.HalfWidth(level) ?? throw new InputException(
            $"{Interval} {Cell.Format(level)} needs the held-out errors of at least {HeldOutErrors.RowsFor(level):N0} rows, but {path} "
            + $"has those of {errors.Rows:N0}. Give a level of at most {Cell.Format(highest)}.");
    }

    public static void CheckTimes(double[] times, Model model, string path, Action<Diagnostic> warn)
    {
        if (times.Length > 0 && model.Baseline is null)
        {
            throw new InputException($"{Times} needs a Cox model, but the family of {path} is {model.Family.Word}.");
        }

        if (times.Length > 0 && model.Design is { CompetingStatuses: [_, ..] others } design)
        {
            warn(new(Code.CompetingEvents,
                $"The model is of a cause-specific hazard: in {design.ResponseName}, {Wording.QuoteAll(others)} all count as censoring. "
                + "If one of them rules the event out, as death does, 1 - survival overstates the event's risk."));
        }
    }

    public static Diagnostic? BeyondFollowUp(double[] times, Model model, RowBaselines? ofRows) =>
        ofRows?.BeyondFollowUp(times, $"{Times}") ?? model.Baseline?.BeyondFollowUp(times, $"{Times}");

    public static double[] ParseTimes(string text)
    {
        static double Parse(string item) =>
            double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var time) && double.IsFinite(time) && time >= 0
                ? time
                : throw new FormatException("times of 0 or more with commas between them, such as 365,730");

        return [.. text.Split(',').Select(Parse).Distinct()];
    }
}
