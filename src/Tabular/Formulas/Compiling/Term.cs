namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>A term's place in a group.</summary>
/// <param name="Group">The group's name; null for a group of the term alone.</param>
/// <param name="Weight">The factor on the group's penalty; 0 where it is kept.</param>
internal readonly record struct Membership(string? Group, double Weight);

/// <summary>A main effect or an interaction.</summary>
/// <param name="Predictors">In the order of their first appearance in the formula, as in R.</param>
internal sealed record Term(IReadOnlyList<Predictor> Predictors)
{
    /// <summary>The name of the group that it shares with other terms, if any.</summary>
    public string? Group { get; init; }

    /// <summary>Whether <see cref="Group"/> only follows from an interaction with a group.</summary>
    public bool IsGroupInherited { get; init; }

    /// <summary>The groups that a <see cref="GroupMap"/> has given it, <see cref="Group"/> among them.</summary>
    public IReadOnlyList<Membership> Mapped { get; init; } = [];

    public IReadOnlyList<Membership> Memberships => Mapped.Count > 0 ? Mapped : [new Membership(Group, 1)];

    public bool IsKept { get; init; }

    /// <summary>The columns that are in it only because '.' or cols() stood for them.</summary>
    public IReadOnlyList<string> WildcardColumns { get; init; } = [];

    /// <summary>Whether '.' or cols() made it, whether or not it was typed as well.</summary>
    public bool HasWildcard { get; init; }

    /// <summary>Whether it was typed inside keep() or group().</summary>
    public bool IsSingledOut { get; init; }

    /// <summary>Whether '/' made it.</summary>
    public bool IsNested { get; init; }

    public string Key => string.Join(':', Predictors.Select(predictor => predictor.Order));

    /// <summary>A lone column needs no backticks to be understood.</summary>
    public string Name => Predictors is [{ BareColumn: { } column }]
        ? column
        : string.Join(':', Predictors.Select(part => part.Name));

    public IEnumerable<string> Columns => Predictors.SelectMany(predictor => predictor.Columns);

    /// <summary>The column whose main effect it is, if it is one.</summary>
    public string? MainColumn => Predictors is [var only] && only.Features[0].Input.Columns.ToList() is [var name] ? name : null;

    public bool SharesGroupWith(Term other) => Group is not null && Group == other.Group;

    /// <summary>A group acts as one term, so all its products with another term are one group again.</summary>
    public Term Times(Term other) =>
        new([.. Predictors.UnionBy(other.Predictors, predictor => predictor.Order).OrderBy(predictor => predictor.Order)])
        {
            Group = Group is null && other.Group is null ? null : $"{Group ?? Name}:{other.Group ?? other.Name}",
            IsGroupInherited = true,
            WildcardColumns = HasWildcard || other.HasWildcard ? [.. WildcardColumns, .. other.WildcardColumns] : [],
            HasWildcard = HasWildcard || other.HasWildcard,
        };
}
