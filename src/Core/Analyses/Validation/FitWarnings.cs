using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>Collects what the user must be told about the fits of an analysis.</summary>
internal sealed class FitWarnings(FitOptions options, bool hasChoice)
{
    /// <summary>Below this, the Monte Carlo error of a posterior mean exceeds a tenth of the posterior's own spread.</summary>
    public const int FewEffectiveDraws = 100;

    /// <summary>A rule that multiplies the lowest error by more than this pays too much for a shorter list.</summary>
    private const double CostlyRule = 1.25;

    /// <summary>A gain of so many paired standard errors is clear, though it is the largest on the curve.</summary>
    private const double ClearGain = 3;

    private int _fitsAtLimit;
    private int _shortChains;
    private int _overflows;
    private int _eventless;
    private double _worstViolation;

    /// <summary>Over all chains, for a sampler.</summary>
    public double? LeastSampleSize { get; private set; }

    public bool ReachedLimit => _fitsAtLimit > 0;

    public void Note(WorkResult result)
    {
        if (result.EffectiveSampleSize is { } size)
        {
            LeastSampleSize = Math.Min(size, LeastSampleSize ?? size);
            _shortChains += size < FewEffectiveDraws ? 1 : 0;
        }

        _eventless += result.LacksHeldOutEvents ? 1 : 0;
        _overflows += result.HasOverflowed ? 1 : 0;
        _fitsAtLimit += result.ReachedLimit ? 1 : 0;
        _worstViolation = Math.Max(_worstViolation, result.Path?.WorstViolation ?? 0);
    }

    public IEnumerable<Diagnostic> OfFits()
    {
        if (_shortChains > 0)
        {
            yield return new(Code.ShortChain,
                $"The sampler's effective sample size is below {FewEffectiveDraws} in {_shortChains:N0} of the fits, "
                + $"and {Math.Floor(LeastSampleSize!.Value):N0} in the worst. Raise {UserOption.Sweeps} (now {options.Sweeps}).");
        }

        if (_overflows > 0)
        {
            yield return new(Code.WorkingSetFull,
                $"In {_overflows:N0} of the fits, the screened posterior had no room for all the groups with a clear effect, "
                + $"so the model may lack some. Use fewer terms, or {UserOption.FullPosterior}.");
        }

        if (_eventless > 0)
        {
            yield return new(Code.FoldWithoutEvents,
                $"In {_eventless:N0} of the fits, the held-out fold has {options.Family.Words.NoEvents}. "
                + $"Such a fold adds to the deviance but has no pairs to rank, and makes the standard errors rough. "
                + $"Use fewer {UserOption.Folds}, but leave rows that belong together in one fold.");
        }

        if (ReachedLimit)
        {
            yield return new(Code.IterationLimit, options.Method.LimitWarning(_fitsAtLimit, options));
        }

        // The solver's own limit is the tolerance on another scale, so the two may differ in the last bit.
        if (!(_worstViolation <= options.PathTolerance * 1.001))
        {
            yield return new(Code.PathInexact, $"Rounding stopped the path at a KKT violation of {_worstViolation:G2}, "
                + $"above {UserOption.PathTol} ({options.PathTolerance:G2}).");
        }
    }

    /// <param name="error">Under the run's rule; in a nested run, of the outer folds.</param>
    /// <param name="nullError">That of the intercept alone, on the same folds.</param>
    /// <param name="curve">The flat one, where there is one. It starts with the kept groups alone.</param>
    /// <param name="kept">Their names.</param>
    /// <param name="ruledOut">The rows that those make a fit rule out, if any.</param>
    public IEnumerable<Diagnostic> AgainstNull(double error, double nullError, Curve? curve, string[] kept, RuledOutRows? ruledOut)
    {
        var isWorse = error > nullError * (1 + 1e-9);
        if (ruledOut is not null && ruledOut.Inflate(nullError))
        {
            var outcome = isWorse ? $"which puts it above the null model's {nullError:G4}" : "and may mislead the choice of lambda";
            yield return new(isWorse ? Code.WorseThanNull : Code.Separation,
                $"The held-out error of {error:G4} is inflated by {UserOption.Keep}, {outcome}. In the kept {ruledOut.Levels}, so few rows "
                + $"have the event, or lack it, that one fold holds them all, and the fit without that fold rules them out. On new rows "
                + $"the model may do much better. For prediction, take the term out of {UserOption.Keep}, so that its levels are shrunk; "
                + $"or pool small levels by their size or meaning, never by their outcomes.");
        }
        else if (isWorse)
        {
            var cause = kept is not [] && curve is { Error: [var keptAlone, _, ..] } && keptAlone > nullError
                ? (Sentence)($" The kept groups alone have {keptAlone:G4}, as nothing shrinks them: {Wording.List(kept)}. "
                    + $"For prediction, take them out of {UserOption.Keep}.")
                : null;
            yield return new(Code.WorseThanNull,
                $"The model predicts worse than the null model: its held-out error is {error:G4}, and that of the "
                + $"{options.Family.Words.NullTerm} alone is {nullError:G4}. "
                + $"Do not rely on its predictions or its selection.{cause}");
        }
    }

    /// <param name="curve">The flat one, where there is one.</param>
    /// <param name="rule">The run's.</param>
    /// <param name="hasBackground">Whether there is a background, which is a signal even where no group is selected.</param>
    public IEnumerable<Diagnostic> OfCurve(Curve? curve, SelectionRule rule, bool hasBackground = false)
    {
        if (curve is null or { Error.Length: 1 } || !hasChoice)
        {
            yield break;
        }

        var best = curve.Step(SelectionRule.Min);
        // Ratios mean nothing where the fit is exact.
        if (curve.Error[curve.Step(rule)] is var picked && picked > (CostlyRule * curve.Error[best]) + (1e-12 * curve.Error[0]))
        {
            yield return new(Code.CostlyRule, $"The rule {rule.Word()} picks a model with the error {picked:G3}, where the lowest is "
                + $"{curve.Error[best]:G3}. The folds disagree widely, as they do where some are small or hold outliers. "
                + $"Check for those, transform a skewed response, or use {UserOption.MinRule}.");
        }
        else if (curve.Step(rule) == 0
            && curve.Error[0] - curve.Error[best] > (ClearGain * curve.PairedError(0)) + (1e-12 * curve.Error[0]))
        {
            yield return new(Code.CostlyRule, $"The rule {rule.Word()} picks the sparsest model, with the error {curve.Error[0]:G4}, "
                + $"although fold by fold a larger one is clearly better, with {curve.Error[best]:G4}. The folds differ more than the "
                + $"models do, as with unequal clusters or few events. Use {UserOption.MinRule}.");
        }

        if (((best == 0 && !hasBackground) || best == curve.Error.Length - 1)
            && options.Method.GridEndWarning(isLargest: best == 0) is { } warning)
        {
            yield return warning;
        }
    }
}
