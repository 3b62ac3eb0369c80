namespace VgpencrCluster.Tabular.Formulas;

/// <summary>What becomes of a row that lacks a predictor.</summary>
internal enum MissingPolicy
{
    Drop,
    Error,

    /// <summary>It stays. Its columns take their means, and one more column marks it.</summary>
    Indicator,
}

/// <summary>What a feature gives where its input is missing.</summary>
/// <param name="Means">Over the training rows that had a value: of each column, or for a factor of each level's dummy.</param>
/// <param name="Rows">The training rows that had none.</param>
internal sealed record Filling(double[] Means, int Rows)
{
    /// <summary>A factor that has this level gives it to its missing cells, and needs no means.</summary>
    public const string Level = "(missing)";
}
