namespace VgpencrCluster.Core.Studies;

/// <summary>Several methods on the same simulated datasets, at one size or more.</summary>
internal sealed record Study(string Design, IReadOnlyList<int> Sizes, IReadOnlyList<Contender> Contenders)
{
    /// <summary>The work units. Journals hold their places in this list.</summary>
    public IEnumerable<(Contender Contender, Replication Replication)> Units =>
        from size in Sizes
        from contender in Contenders
        from number in Enumerable.Range(1, contender.Replications)
        select (contender, new Replication(Design, size, number, contender.Options));
}

/// <summary>One method at one size, with a score for each replication in turn.</summary>
internal sealed record StudyCell(int Size, Contender Contender, IReadOnlyList<Score> Scores);
