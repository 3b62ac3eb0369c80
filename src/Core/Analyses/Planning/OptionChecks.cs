using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Refuses a family, a prior or weights of groups that the method or the data cannot go with.</summary>
internal static class OptionChecks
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

        Require(!fit.Family.FitsFromMoments, UserOption.Family, $"{UserOption.Family} {fit.Family.Word}");
        Require(fit.Prior != PriorKind.Horseshoe, UserOption.Prior, $"the {fit.Prior.InLowerCase()} prior");
        Require(groups.PenaltyWeights is not null, UserOption.Groups, $"with the weights in {UserOption.Groups}");
        if (fit.HasBackground && fit.Posterior != PosteriorKind.Auto)
        {
            throw new InputException(Code.BadInput,
                $"{UserOption.Posterior} does not apply to the hybrid prior, whose background always covers every group. Leave it out.");
        }

        if (!PriorType.Of(fit.Prior).HasTau && (fit.Cavi.Tau != Tau.Default || options.Validation is { TunesTau: true }))
        {
            throw new InputException(Code.BadInput,
                $"{UserOption.Tau} is the horseshoe's scale, and the {fit.Prior.InLowerCase()} prior learns its own. Leave it out.");
        }
    }
}
