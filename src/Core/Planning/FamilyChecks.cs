using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Penalties;
using VgpencrCluster.Core.Priors;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Planning;

/// <summary>Refuses a family, a prior or weights of groups that the method or the data cannot go with.</summary>
internal static class FamilyChecks
{
    public static void RefuseUnsupported(AnalysisOptions options, GroupLayout groups)
    {
        var fit = options.Fit;
        void Require(bool isUsed, UserOption option, Sentence what)
        {
            if (isUsed && !fit.Method.Takes(option))
            {
                var users = Method.All.Where(method => method.Takes(option)).Select(method => method.Name);
                throw new InputException(Code.BadInput, $"{fit.Method.Name} cannot fit {what}. Only {string.Join(" and ", users)} can.");
            }
        }

        Require(fit.Family != ResponseFamily.Gaussian, UserOption.Family, $"{UserOption.Family} {fit.Family.Word()}");
        Require(fit.Prior != PriorKind.Horseshoe, UserOption.Prior, "the adaptive prior");
        Require(groups.PenaltyWeights is not null, UserOption.Groups, $"with the weights in {UserOption.Groups}");
        if (fit.Prior == PriorKind.Adaptive && (fit.Cavi.Tau != Tau.Default || options.Validation is { TunesTau: true }))
        {
            throw new InputException(Code.BadInput,
                $"{UserOption.Tau} is the horseshoe's scale, and the adaptive prior learns its own. Leave it out.");
        }
    }

    /// <summary>For each row, whether it has the event; null for a response that has none to spread over the folds.</summary>
    public static int[]? EventLabels(IObservations observations, ResponseFamily family) => family switch
    {
        ResponseFamily.Binomial => Array.ConvertAll(observations.Response, value => (int)value),
        ResponseFamily.Cox => Array.ConvertAll(observations.Events!, isEvent => isEvent ? 1 : 0),
        _ => null,
    };

    /// <summary>The outcomes that a fit rules out at a level where it sees none, each as a test of a row. A measurement has none.</summary>
    public static Predicate<int>[] SeparableOutcomes(IObservations observations, ResponseFamily family) => family switch
    {
        ResponseFamily.Binomial => [row => observations.Response[row] > 0, row => observations.Response[row] == 0],
        ResponseFamily.Poisson => [row => observations.Response[row] > 0],
        ResponseFamily.Cox => [row => observations.Events![row]],
        _ => [],
    };

    public static void RefuseWithoutEvents(IObservations observations, FitOptions fit, string source)
    {
        if (Family.Of(fit.Family, fit.Ties) is LikelihoodFamily family && family.LacksEvents(Outcomes.Of(observations)))
        {
            throw new InputException(Code.NoEvents, $"The rows of {source} have {family.Lack}, so there is nothing to explain.");
        }
    }
}
