using VgpencrCluster.Core.Work;
using static System.FormattableString;

namespace VgpencrCluster.Core.Validation;

/// <summary>Collects what the user must be told about the fits of an analysis.</summary>
internal sealed class Diagnostics(FitOptions options)
{
    private int _fitsAtCycleLimit;
    private double _worstViolation;

    public void Note(WorkResult result)
    {
        _fitsAtCycleLimit += result.ReachedCycleLimit ? 1 : 0;
        _worstViolation = Math.Max(_worstViolation, result.Path?.WorstViolation ?? 0);
    }

    public IEnumerable<string> Warnings(Curve? curve)
    {
        if (_fitsAtCycleLimit > 0)
        {
            yield return Invariant($"CAVI reached --max-cycles ({options.Cavi.MaxCycles}) before the ELBO settled, in {_fitsAtCycleLimit:N0} of the fits. ")
                + "Raise --max-cycles or --tol.";
        }

        // The solver's own limit is the tolerance on another scale, so the two may differ in the last bit.
        if (!(_worstViolation <= options.PathTolerance * 1.001))
        {
            yield return Invariant($"Rounding stopped the path at a KKT violation of {_worstViolation:G2}, above --path-tol ({options.PathTolerance:G2}).");
        }

        if (curve?.Step(SelectionRule.Min) == 0)
        {
            yield return "No signal found: the error is lowest at the largest lambda, so no group that may be dropped improves the predictions.";
        }
        else if (curve?.Step(SelectionRule.Min) == curve?.Error.Length - 1 && curve is not null)
        {
            yield return "Nothing is gained by dropping groups: the error is lowest at the smallest lambda, where the model is nearly the posterior mean.";
        }
    }
}
