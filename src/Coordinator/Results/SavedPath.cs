using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>What path_models.json holds of a finished job.</summary>
internal static class SavedPath
{
    /// <summary>Null for a method that has no λ.</summary>
    public static ModelPath? Of(JobResults results)
    {
        var (analysis, design) = (results.Analysis, results.Design);
        if (!analysis.Options.Fit.Method.Takes(UserOption.Rule) || !analysis.Path.All(solution => double.IsFinite(solution.Lambda)))
        {
            return null;
        }

        PathStep Reported(WholeStep whole)
        {
            var solution = whole.Solution;
            var step = new PathStep(solution.Lambda, analysis.CredibleLevel(solution), solution.Intercept, solution.Slopes)
            {
                Background = solution.Background,
                Baseline = whole.Baseline,
            };
            if (design.Recoding is not { } recoding)
            {
                return step;
            }

            var (intercept, slopes) = recoding.Apply(solution.Intercept, solution.Slopes.ToArray());
            var (shift, background) = solution.Background is null ? (0, null) : recoding.Apply(0, solution.Background);
            return step with { Intercept = intercept + shift, Slopes = slopes, Background = background };
        }

        var frame = results.SavedModel?.Reported()
            ?? new Model(design.TreatmentCoded, 0, new double[design.TreatmentCoded.Layout.Columns], results.Method, double.NaN, double.NaN)
            {
                Family = results.Family,
                Baseline = analysis.Baseline,
            };
        var rules = analysis.Validation is { Curve: var curve }
            ? Rules.All.ToDictionary(rule => rule.Word(), rule => analysis.Path[curve.Step(rule)].Lambda)
            : [];
        return new(frame, [.. analysis.Path.Select(solution => solution.Lambda)], [.. analysis.WholeSteps.Select(Reported)], rules);
    }
}
