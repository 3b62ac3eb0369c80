using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>A method with its own options, in a study or a comparison.</summary>
/// <param name="Label">As the user named it, such as "vgpencr:tau=cv".</param>
/// <param name="Options">Always with cross-validation.</param>
/// <param name="Replications">In a study, the datasets that it gets.</param>
internal sealed record MethodSpec(string Label, AnalysisOptions Options, int Replications = 1)
{
    public FoldOptions Folds => Options.Validation!;

    public MethodSpec With(FoldOptions folds) => this with { Options = Options with { Validation = folds } };
}
