using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>One method's part in a comparison.</summary>
/// <param name="Spec">The method and its options.</param>
/// <param name="Scores">On its outer folds.</param>
/// <param name="SecondsPerFold">The time of all its units, the tuning included, for each outer fold.</param>
internal sealed record MethodScores(MethodSpec Spec, FoldScores Scores, double SecondsPerFold)
{
    public string Name => Spec.Options.Fit.Method.Name;

    /// <summary>For each repeat, under the method's own rule.</summary>
    public double[] Errors => Scores.Errors[Spec.Folds.Rule];
}

/// <summary>The outcome of <c>compare</c>.</summary>
internal sealed record Comparison(IReadOnlyList<MethodScores> Methods)
{
    /// <summary>What the others are tested against: VGPenCR, or without it the first method.</summary>
    public MethodScores Reference => Methods.FirstOrDefault(method => method.Name == Method.Vgpencr.Name) ?? Methods[0];

    public static Comparison Of(IReadOnlyList<MethodSpec> specs, ComparisonJob job, RunRecord run)
    {
        var (scores, seconds) = (job.Finish(), run.Units.ToLookup(unit => job.PartOf(unit.Id), unit => unit.Seconds.Total));
        return new([.. specs.Select((spec, part) =>
            new MethodScores(spec, scores[part], seconds[part].Sum() / spec.Folds.Repeats / spec.Folds.Folds))]);
    }

    /// <summary>Null for the reference itself.</summary>
    public SignTest? Test(MethodScores method) => method == Reference ? null : SignTest.Of(method.Errors, Reference.Errors);
}
