using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Validation;

internal enum PartitionChoice
{
    Auto,
    Rows,
    Blocks,
}

/// <summary>The path on all rows, and how a model is picked from it.</summary>
internal sealed record AnalysisOptions
{
    public FitOptions Fit { get; init; } = new();

    public int Lambdas { get; init; } = 100;

    /// <summary>The units that each path is cut into; null leaves that to the job's size.</summary>
    public int? Segments { get; init; }

    /// <summary>If given, the model is picked by cross-validation.</summary>
    public FoldOptions? Validation { get; init; }

    /// <summary>Otherwise, the model at this λ…</summary>
    public double? Lambda { get; init; }

    /// <summary>…or at this credible level, or none.</summary>
    public double? Level { get; init; }

    /// <summary>Only <see cref="FoldScores"/> are wanted: no model, and in a nested run nothing on all rows.</summary>
    public bool ScoresOnly { get; init; }

    /// <summary>Whether the result is to have <see cref="HeldOutPredictions"/>.</summary>
    public bool PredictsHeldOut { get; init; }

    /// <summary>Whether it must have them for every row. With blocks, the observations must then last until the result is made.</summary>
    public bool PredictsEveryRow { get; init; }

    /// <summary>Whether every step of the path must be able to predict, though cross-validation picks only one.</summary>
    public bool KeepsPath { get; init; }

    /// <summary>Whether the dataset must allow refits row by row, as it does anyway for a response with a link.</summary>
    public bool IsForInference { get; init; }

    /// <summary>The number of λ values that the method really has.</summary>
    [IgnoreDataMember]
    public int GridSize => Fit.Method.GridSize(Lambdas);

    /// <summary>Whether inner folds run. With nothing to tune, the flat errors are unbiased already.</summary>
    [IgnoreDataMember]
    public bool HasInnerFolds => Validation is { IsNested: true } && GridSize > 1;

    /// <summary>Once the options are settled: whether folds with a link are to be fitted from the sums of blocks.</summary>
    [IgnoreDataMember]
    public bool SumsLikelihood => !Fit.Family.FitsFromMoments && Validation is { Partition: PartitionChoice.Blocks };

    /// <summary>The fits that compete, each on its own grid.</summary>
    public IReadOnlyList<FitOptions> Candidates() => Validation is { TunesTau: true }
        ? [.. new double[] { 1, 10, 100, 1000 }.Select(scale =>
            Fit with { Cavi = Fit.Cavi with { Tau = new Tau(TauRule.OverRows, scale) } })]
        : Validation is { TunesBackground: true }
            ? [.. Fit.Family.BackgroundMultiples.Select(times => Fit with { BackgroundMultiple = times })]
        : [Fit];

    /// <summary>With many rows for each column the evidence is accurate, and a ladder of backgrounds would only take time.</summary>
    public AnalysisOptions WithBackgroundLadder(int rows, int columns) => Validation is null ? this : this with
    {
        Validation = Validation with
        {
            TunesBackground = Fit.HasBackground && Fit.Family.BackgroundMultiples.Length > 1 && !SumsLikelihood && !IsForInference
                && 10L * columns >= rows,
        },
    };
}

internal sealed record FoldOptions
{
    public FoldKind Kind { get; init; } = FoldKind.Random;

    public int Folds { get; init; } = 10;

    public int Repeats { get; init; } = 1;

    public long Seed { get; init; } = 1;

    public bool IsNested { get; init; }

    public int InnerFolds { get; init; } = 10;

    public SelectionRule Rule { get; init; } = SelectionRule.Paired;

    public PartitionChoice Partition { get; init; } = PartitionChoice.Auto;

    /// <summary>Cross-validate nτ too.</summary>
    public bool TunesTau { get; init; }

    /// <summary>Cross-validate the family's multiples of the background's variance too. The job's size settles it.</summary>
    public bool TunesBackground { get; init; }
}
