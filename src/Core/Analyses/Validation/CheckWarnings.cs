using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>Puts the checks of the final model in words.</summary>
internal sealed class CheckWarnings(CheckResult check, Analysis analysis, Names names)
{
    /// <summary>Coefficients whose squares are this many times what uncorrelated columns would need are shrunk too hard.</summary>
    private const double HarmfulInflation = 2.5;

    /// <summary>No sparse model, picked for its error, leaves this share of its residuals to one group.</summary>
    private const double LargeShare = 1.0 / 3;

    /// <summary>As a share of the response's variance, about the least that the moments resolve to two digits.</summary>
    private const double ExactFit = 1e-13;

    /// <summary>A background is clear from this gain in the log evidence, and of many effects from so much freedom.</summary>
    private const double ClearEvidence = 7, ManyEffects = 10;

    private const double Correlated = 0.5;

    private const int MostExamples = 3;

    private FitOptions Options => analysis.Options.Fit;

    public IEnumerable<Diagnostic> All()
    {
        if (check.UnexplainedShare < ExactFit)
        {
            return [new(Code.ExactFit,
                "The model fits the response to within rounding, so no smaller effect can be found. Check whether the "
                + "response is computed from a predictor, and subtract that part if it is meant to be.")];
        }

        return OfResiduals().Concat(OfBackground()).Concat(OfCopies()).Concat(OfLikelihood())
            .Concat(HazardDrift.Warnings(check.Drifting ?? [], names.Group));
    }

    private IEnumerable<Diagnostic> OfBackground()
    {
        if (check.SelectedCorrelation > Correlated)
        {
            var groups = analysis.Data.Groups;
            var selected = analysis.SelectedGroups(analysis.Model!).Sum(groups.Size) - groups.KeptColumns;
            yield return new(Code.ManySmallEffects,
                $"The model selects {selected:N0} of {groups.Columns - groups.KeptColumns:N0} correlated columns, so the list says little "
                + $"about which matter. {UserOption.HybridPrior} gives them all a small effect, and selects only those that stand out.");
        }
        else if (check.Background is { Gain: > ClearEvidence, Freedom: > ManyEffects })
        {
            yield return new(Code.ManySmallEffects,
                $"Many small effects add up here, and this prior leaves them behind. A selected group may also stand in for them. "
                + $"{UserOption.HybridPrior} keeps them as a background, and may predict better: compare the two errors.");
        }
    }

    private IEnumerable<Diagnostic> OfCopies()
    {
        if (check.Copies is not [_, ..] all)
        {
            yield break;
        }

        // Two selected groups that stand in for each other are one finding.
        var named = all.Where((one, place) => !all.Take(place).Any(earlier => earlier.Copies.Contains(one.Group))).ToList();
        var examples = named.Take(MostExamples)
            .Select(one => $"{names.Group(one.Group)} has {string.Join(", ", one.Copies.Select(names.Group))}");
        yield return new(Code.NearCopies,
            $"Near-copies could take the place of selected groups: {string.Join("; ", examples)}"
            + $"{(named.Count > MostExamples ? "; and more" : "")}. Predictions hardly suffer, but a high frequency does not show "
            + $"which of them matters. The credible sets of {UserOption.Infer} say which cannot be told apart.");
    }

    private IEnumerable<Diagnostic> OfResiduals()
    {
        // Where the user chose λ, a small model may well be wanted.
        var (isPickedForError, favoursFirst) = (analysis.Validation is not null, !PriorType.Of(Options.Prior).TreatsLevelsAlike);
        string Name(Leftover leftover) => string.Join(" with ", leftover.Groups.Select(names.Group));
        if (!isPickedForError && check.UnexplainedShare > 1 + 1e-9)
        {
            yield return new(Code.WorseThanNull,
                "The model is worse than predicting the mean, even on the rows that it was fitted to. Do not use it.");
        }

        var hidden = Array.FindAll(check.Leftovers, leftover => leftover.Inflation > HarmfulInflation);
        foreach (var alike in hidden.GroupBy(leftover => favoursFirst && leftover.Groups is [var only] && names.IsFactor(only)))
        {
            var cause = alike.Key
                ? ". It lies between the factor's first level and the others, which the prior shrinks hardest, so the order of the "
                    + "levels decides the result. Make a common and typical level the first, with relevel(x, ref=...)."
                : ". It lies in small differences between nearly collinear columns, which the prior shrinks hardest. Use poly() without "
                    + "raw=TRUE, centre a variable before taking powers or products, or give a difference as a term.";
            var remedy = favoursFirst && Options.Method.Takes(UserOption.Prior) ? (Sentence)$" Or try {UserOption.AdaptivePrior}." : null;
            var missed = $"The model misses a clear effect of {Wording.List(alike.Select(Name))}";
            yield return alike.All(IsHeldBackByLambda)
                ? new(Code.HiddenEffect, $"{missed}. It is selected, but so large a lambda shrinks it and bends its shape. "
                    + $"If you need its full size, put it in {UserOption.Keep}.")
                : new(Code.HiddenEffect, $"{missed}{cause}{remedy}");
        }

        var unit = double.IsNaN(check.UnexplainedShare) ? 1 : Math.Sqrt(check.UnexplainedShare * analysis.Data.ResponseVariance);
        var shifts = RareFirstLevels.Suspects(analysis.Data, analysis.Model, names).Zip(check.Shifts)
            .Where(entry => !hidden.Any(leftover => leftover.Groups.Contains(entry.First.Group)));
        if (RareFirstLevels.Warning(analysis, unit, shifts) is { } warning)
        {
            yield return warning;
        }

        if (isPickedForError
            && check is { UnexplainedShare: > 0, Leftovers: [{ Share: > LargeShare, Inflation: <= HarmfulInflation } largest, ..] })
        {
            var other = analysis.Validation!.Options.Rule == SelectionRule.Min ? null : (Sentence)$" Otherwise try {UserOption.MinRule}.";
            yield return new(Code.Underfit,
                $"The model underfits {Name(largest)}: least squares would remove {100 * largest.Share:F0}% of the "
                + $"residual variance. If one covariate explains nearly all of the response, put it in {UserOption.Keep}.{other}");
        }
    }

    /// <summary>
    /// Whether the groups are selected, and λ leaves at least half of their χ² behind. Keeping them lifts both the penalty and the
    /// prior, and so also helps where the coding is a second cause.
    /// </summary>
    private bool IsHeldBackByLambda(Leftover leftover) => !leftover.Groups.Except(analysis.SelectedGroups(analysis.Model!)).Any()
        && analysis.Model!.Distance > leftover.Share * analysis.Data.RowCount / 2;

    private IEnumerable<Diagnostic> OfLikelihood()
    {
        if (check.IsOverdispersed)
        {
            yield return new(Code.Overdispersion,
                $"The counts are overdispersed: they vary {check.Dispersion:#,0.#} times as much as {Options.Family.Words.Dispersed} would "
                + $"about this model. The fit allows for that, as a {Options.Family.Words.DispersionAdvice}.");
        }

        if (check.Separating is [_, ..])
        {
            yield return new(Code.Separation,
                $"Separation, by {names.Of(check.Separating, analysis.Data.Groups)}: the model's terms {Options.Family.Words.Separation}. "
                + $"Only the prior keeps those coefficients finite, so do not interpret their size, least of all in "
                + $"{UserOption.Keep}. Check that no term gives the outcome away, and pool rare levels by their meaning, "
                + $"never by their outcomes.");
        }
    }
}
