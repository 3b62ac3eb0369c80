using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>Several methods on the same simulated datasets, at one size or more.</summary>
internal sealed record Study(string Scenario, IReadOnlyList<int> Sizes, IReadOnlyList<MethodSpec> Specs)
{
    /// <summary>Of each dataset; null for the design's own number.</summary>
    public int? Rows { get; init; }

    public Family Family => Specs[0].Options.Fit.Family;

    /// <summary>The work units. Journals hold their places in this list.</summary>
    public IEnumerable<(MethodSpec Spec, Replication Replication)> Units =>
        from size in Sizes
        from spec in Specs
        from number in Enumerable.Range(1, spec.Replications)
        select (spec, new Replication(Scenario, size, number, spec.Options, Rows));
}

/// <summary>One method at one size, with a score for each replication in turn.</summary>
internal sealed record StudyCell(int Size, MethodSpec Spec, IReadOnlyList<Score> Scores);
