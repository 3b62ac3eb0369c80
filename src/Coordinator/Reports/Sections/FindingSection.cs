using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The top of the page: which groups matter, how sure that is, and how well the model predicts.</summary>
internal static class FindingSection
{
    private const double Stable = 0.9, Half = 0.5;
    private const int MostNames = 12, LettersForNames = 160;

    public static Html Of(JobResults results, List<RankedGroup> groups)
    {
        var (analysis, response) = (results.Analysis, Html.Name(results.Design.ResponseName));
        var candidates = groups.FindAll(group => !group.IsKept);
        var selected = candidates.FindAll(group => group.IsSelected);
        var pool = Wording.Count(candidates.Count, candidates.Count < groups.Count ? "candidate group" : "group");
        Html headline = analysis.Model is null ? Html.Of($"The path of {pool} for {response}; no model was picked")
            : selected.Count == 0 && analysis is { HasBackground: true, Background.ClearGroups: [] }
                ? Html.Of($"No group stands out from the many small effects on {response}")
            : selected.Count == 0 ? Html.Of($"No group is selected for {response}")
            : $"{selected.Count} of {pool} {(selected.Count == 1 ? "is" : "are")} selected for {response}";
        var kept = Tier($"Always in the model,", $"by <code>keep()</code>", groups.FindAll(group => group.IsKept));
        var body = analysis.Validation is { } validation
            ? Validated(results, validation, candidates, kept)
            : Unvalidated(analysis, candidates, kept);
        Html runnersUp = results.RunnersUpNote is { } note ? $"<p><b><bdi>{note}</bdi></b></p>" : Html.Empty;
        return $"<section id=\"finding\"><h1>{headline}</h1>\n{runnersUp}{body}{Background(results)}</section>\n";
    }

    private static Html Background(JobResults results) => results.BackgroundNote is { } note
        ? $"<h3>The background</h3><p>{note} A group is selected only if it stands out from that background, so one that is not selected "
            + $"may still have a small effect, which <code>coefficients.csv</code> gives. Norms are of the part that stands out, "
            + $"and a selected term's coefficients and curves are its whole effect.</p>{Unselected(results.UnselectedClearGroups)}"
        : Html.Empty;

    private static Html Unselected(List<string> clear) => clear is [] ? Html.Empty
        : $"<p>These stand out clearly, but at this λ the background predicts for them: <bdi>{Wording.List(clear)}</bdi>.</p>";

    private static Html Validated(JobResults results, CrossValidation validation, List<RankedGroup> candidates, Html kept)
    {
        var (analysis, options, nullError) = (results.Analysis, validation.Options, validation.NullError);
        var measure = results.Family.Words.ShortError;
        var error = validation.NestedErrors is { } nested ? nested[options.Rule].Average() : validation.Curve.Error[validation.Step];
        var fits = options.Repeats * options.Folds;
        List<RankedGroup> InModel(double from, double below) =>
            candidates.FindAll(group => group.IsSelected && group.Frequency >= from && group.Frequency < below);
        var stable = InModel(Stable, double.PositiveInfinity);
        var missed = candidates.FindAll(group => !group.IsSelected && group.Frequency >= Half);
        var selected = candidates.Count(group => group.IsSelected);
        Html all = analysis.NeedsEveryGroup ? $"<p>{JobResults.NothingDropped}</p>" : Html.Empty;
        Html selection = $"""
            <h3>Which groups, and how surely</h3>
            {Tier($"Stable,", $"selected in at least 90% of the {fits} cross-validation fits", stable)}
            {Tier($"Less stable,", $"in at least half of the fits", InModel(Half, Stable))}
            {Tier($"Doubtful,", $"in the model but in under half of the fits", InModel(0, Half))}
            {Tier($"Near misses,", $"not in the model but in at least half of the fits", missed)}
            {Nothing(analysis, candidates)}{all}{(selected == 0 ? Html.Empty : Overlap(options.Folds))}
            {kept}{Strictest(analysis, validation, candidates)}
            """;
        Html count = selected == 0
            ? Html.Of($"<b>0</b>groups are selected")
            : $"<b>{stable.Count} of {selected}</b>selected groups are stable across folds";
        Html tiles = $"""
            <div class="tiles"><div>{count}</div>
            <div><b>{Format.Number(error)}</b>{(options.IsNested ? "nested " : "")}cross-validated {measure}</div>
            <div><b>{Format.Number(nullError)}</b>{measure} of the null model</div>
            {Gain(results, 1 - (error / nullError))}</div>
            """;
        var caution = Layout.Note($"""
            The fits draw on one dataset, so how often they select a group is neither a p-value nor the probability of an effect.
            A dropped group may still matter: correlated groups stand in for each other.
            """);
        return $"{tiles}{Layout.Columns(selection, $"{Prediction(results, validation, error)}{caution}")}";
    }

    private static Html Gain(JobResults results, double share) => results.Family.Words.Variation is { } variation
        ? $"<div><b>{(share > 0 ? Format.Percent(share) : "none")}</b>of the {variation} is predicted</div>"
        : Html.Join(results.Metrics.Select(Html (entry) => $"<div><b>{entry.Spread.Mean:0.000}</b>held-out {entry.Metric.Title()}</div>"));

    private static string NullModel(JobResults results) =>
        results.Design.Offsets.Count > 0 ? results.Family.Words.NullModelWithOffset : results.Family.Words.NullModel;

    private static Html FamilyNotes(JobResults results)
    {
        var notes = Html.Join(results.Metrics.Select(entry => entry.Metric switch
        {
            Metric.Auc => Html.Of($"The AUC is the chance that a row with the event gets a higher prediction than one without; "
                + $"guessing gives 0.5. "),
            Metric.Brier => Html.Of($"The Brier score is the mean squared error of the probabilities. "),
            _ when results.Family.IsConditional =>
                Html.Of($"Harrell's C is the chance that a case gets higher odds than a control of its own set; guessing gives 0.5. "),
            _ => Html.Of($"Harrell's C is the chance that of two rows, the one with the earlier event gets the higher risk; "
                + $"guessing gives 0.5. "),
        }));
        notes.Add(results is { Analysis: { IsInBlocks: true, Validation: { Options.Repeats: > 1, Metrics: [_, ..] } } }
            ? $"The folds were fitted from blocks of rows, so only the first repeat gives that figure. "
            : Html.Empty);
        notes.Add(results.IsStratifiedOnEvent ? $"The folds are stratified on the event. " : Html.Empty);
        notes.Add(results.Analysis.Dispersion is { } ratio
            ? $"About the model, the counts vary {Format.Number(ratio)} times as much as {results.Family.Words.Dispersed} would."
            : Html.Empty);
        return results.Family == Family.Gaussian ? Html.Empty : $"<p>{notes}</p>";
    }

    private static Html Overlap(int folds) => Layout.Note(
        $"The fits share {(folds > 3 ? "most of their rows" : "their rows with the model")}: "
        + $"each has about {Format.Percent(1 - (1.0 / folds))} of the data. "
        + $"A group that is stable across them may still be dropped in a new sample.");

    /// <summary>A stable group may still add next to nothing to the predictions, which the strictest rule brings out.</summary>
    private static Html Strictest(Analysis analysis, CrossValidation validation, List<RankedGroup> candidates)
    {
        var step = validation.Curve.Step(SelectionRule.OneStandardError);
        var left = candidates.FindAll(group => analysis.Data.Groups.IsSelected(analysis.Path[step].Coefficients, group.Index));
        Html outcome = left.Count == 0 ? Html.Of($"none of them.") : $"only {left.Count}:{Names(left)}";
        return left.Count >= candidates.Count(group => group.IsSelected)
            ? Html.Empty
            : $"<p>The stricter <code>1se</code> rule, whose error is within one standard error of the best, selects {outcome}</p>";
    }

    private static Html Prediction(JobResults results, CrossValidation validation, double error)
    {
        var (analysis, options, curve, nullError) = (results.Analysis, validation.Options, validation.Curve, validation.NullError);
        var (flat, standardError) = (curve.Error[validation.Step], curve.StandardError[validation.Step]);
        Html precision = options.IsNested ? Html.Empty : $" (standard error {Format.Number(standardError, 2)})";
        Html verdict = error >= nullError ? $" The model predicts no better than that."
            : nullError - error < validation.GainStandardError ? Html.Of($" The gain is under one standard error.")
            : Html.Empty;
        var sparsest = analysis.SelectedGroups(analysis.Path[0]).ToList();
        Html keptAlone = analysis.HasPath() && sparsest.Count > 0 && sparsest.TrueForAll(analysis.Data.Groups.IsKept)
            ? $" The kept groups {(analysis.HasBackground ? "and the background" : "alone")} give about {Format.Number(curve.Error[0])}."
            : Html.Empty;
        Html rule = analysis.HasPath() ? $", with λ picked by the <code>{options.Rule.Word()}</code> rule" : Html.Empty;
        Html bias = !analysis.HasPath() ? Html.Of($"This method has no λ to tune, so no tuning flatters that error.")
            : !options.IsNested ? Html.Of($"This error is slightly optimistic, as the same folds picked λ. "
                + $"<code>--nested</code> gives one without that bias.")
            : $"This error is nested: λ was tuned inside each training set, so tuning does not flatter it. "
                + $"Without nesting it is {Format.Number(flat)} (standard error {Format.Number(standardError, 2)}).";
        Html repeats = options.Repeats > 1
            ? $"The {options.Repeats} repeats share one dataset: they average out the luck of the partition, not that of the sample."
            : Html.Of(
                $"It rests on one partition into {options.Folds} folds; another would give a somewhat different error and selection.");
        return $"""
            <h3>How well it predicts</h3>
            <p>On held-out rows the {results.Family.Words.Error} is <b>{Format.Number(error)}</b>{precision}{rule}.
            The null model, which {NullModel(results)}, has {Format.Number(nullError)}.{verdict}{keptAlone}</p>
            {FamilyNotes(results)}<p>{bias}</p><p>{repeats}</p>
            """;
    }

    private static Html Unvalidated(Analysis analysis, List<RankedGroup> candidates, Html kept)
    {
        var entering = candidates.FindAll(group => group.EntryStep < analysis.Path.Length);
        Html orLevel = analysis.Options.Fit.Method.Takes(UserOption.Level) ? $" or <code>--level</code>" : Html.Empty;
        Html selection = analysis.Model is { } model
            ? $"{Tier($"Selected,", $"largest first", candidates.FindAll(group => group.IsSelected))}{Nothing(analysis, candidates)}{kept}"
                + $"{(analysis.HasPath() ? Choice(analysis, model) : Html.Empty)}"
            : Html.Of($"{Tier($"First to enter", $"as λ falls", entering)}{kept}"
                + $"<p>To save a model, give <code>--lambda</code>{orLevel}.</p>");
        return Layout.Columns($"<h3>Which groups</h3>{selection}", $"""
            <h3>How surely</h3><p>This is one fit on all rows. No rows were held out, so it tells neither how well a model predicts
            nor how much the selection depends on single rows. <code>vgpencr cv</code> measures both.</p>
            """);
    }

    private static Html Choice(Analysis analysis, Solution model) => analysis.Options.Level is { } level
        ? $"<p>The model, at λ = {Format.Number(model.Lambda)}, is the sparsest on the path "
            + $"inside the {100 * level:0.######}% credible region. "
            + $"That level belongs to the region for all coefficients at once: it is not the probability that the selection is right.</p>"
        : Html.Of($"<p>The model is the fit at the given λ = {Format.Number(model.Lambda)}.</p>");

    private static Html Nothing(Analysis analysis, List<RankedGroup> candidates) =>
        candidates.Exists(group => group.IsSelected) ? Html.Empty
        : analysis.HasBackground ? Html.Of($"<p>In the model, no group has more than its part in the background.</p>")
        : $"<p>The model drops every group that may be dropped. That does not show that none has an effect.</p>";

    private static Html Tier(Html title, Html meaning, List<RankedGroup> groups) =>
        groups.Count == 0 ? Html.Empty : $"<p><b>{title}</b> {meaning}:{Names(groups)}</p>";

    /// <summary>As many as read well in a sentence. The table has the rest.</summary>
    private static Html Names(List<RankedGroup> groups)
    {
        var (names, count, letters) = (Html.Empty, 0, 0);
        for (; count < Math.Min(groups.Count, MostNames) && letters < LettersForNames; count++)
        {
            names.Add($" {Html.Name(groups[count].Name)}");
            letters += groups[count].Name.Length;
        }

        return count < groups.Count ? $"{names} and {groups.Count - count} more" : names;
    }
}
