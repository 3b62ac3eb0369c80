using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>How messages name a problem's parts.</summary>
/// <param name="Source">The data as a whole.</param>
/// <param name="Group">A group, by its number.</param>
/// <param name="Column">A column of the design, or the response after the last.</param>
internal sealed record Names(string Source, Func<int, string> Group, Func<int, string> Column)
{
    /// <summary>Whether a group is made of a factor's dummies.</summary>
    public Func<int, bool> IsFactor { get; init; } = _ => false;

    /// <summary>Null where no formula says which columns are dummies.</summary>
    public IReadOnlyList<FactorColumns>? Factors { get; init; }

    /// <summary>Names each group, and for a factor the levels at fault.</summary>
    public string Of(SeparatingGroup[] separating, GroupLayout groups) => Wording.List(separating.Select(one =>
        one.Dummies is [_, ..] && Factors?.FirstOrDefault(factor => factor.Group == one.Group) is { } factor
            && factor.Width == groups.Size(one.Group)
            ? $"{Group(one.Group)} (the {(one.Dummies is [_] ? "level" : "levels")} "
                + $"{Wording.QuoteAll(one.Dummies.Select(dummy => factor.Levels[Math.Max(0, dummy + (factor.HasFirst ? 0 : 1))]))})"
            : Group(one.Group)));
}
