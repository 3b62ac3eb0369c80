using VgpencrCluster.Core.DataChecks;

namespace VgpencrCluster.Core.Validation;

/// <summary>How messages name a problem's parts.</summary>
/// <param name="Source">The data as a whole.</param>
/// <param name="Group">A group, by its number.</param>
/// <param name="Column">A column of the design, or the response after the last.</param>
internal sealed record Names(string Source, Func<int, string> Group, Func<int, string> Column)
{
    /// <summary>Whether a group is made of a factor's dummies.</summary>
    public Func<int, bool> IsFactor { get; init; } = _ => false;

    /// <summary>For a group that is one factor: all its levels, the first included. Null for any other.</summary>
    public Func<int, IReadOnlyList<string>?> Levels { get; init; } = _ => null;

    /// <summary>Null where no formula says which columns are dummies.</summary>
    public IReadOnlyList<FactorColumns>? Factors { get; init; }
}
