namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>The dummies of a factor that is a term by itself.</summary>
/// <param name="Name">As written.</param>
/// <param name="Group">That holds them.</param>
/// <param name="Start">The first of them, among the design's columns.</param>
/// <param name="Levels">Their names, with the first level's.</param>
/// <param name="HasFirst">Whether the first level has a dummy too.</param>
internal sealed record FactorColumns(string Name, int Group, int Start, IReadOnlyList<string> Levels, bool HasFirst)
{
    public int Width => Levels.Count - (HasFirst ? 0 : 1);

    /// <summary>From a value for each of the design's columns, one for each level. A level without a dummy gets the one given.</summary>
    public double[] PerLevel(double[] perColumn, double first) => [.. HasFirst ? [] : new[] { first }, .. perColumn.AsSpan(Start, Width)];
}
