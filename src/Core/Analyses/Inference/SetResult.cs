using System.Runtime.Serialization;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Sets;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <param name="Level">The probability that a set must reach.</param>
/// <param name="Obstacle">With one, the unit only records it. A journal then has the same units whatever is wanted.</param>
/// <param name="AllowsForBackground">False only to measure what the background is worth.</param>
internal sealed record SetOrder(double Level, SetObstacle Obstacle = SetObstacle.None, bool AllowsForBackground = true);

/// <summary>Why there are no sets, though there may be effects. Journals keep the numbers.</summary>
internal enum SetObstacle
{
    None = 0,
    NotWanted = 1,
    TooLarge = 2,
    DependentRows = 3,
    Crowded = 4,
    Singular = 5,
    Diffuse = 6,
}

/// <param name="Sets">The strongest effect first, with the groups as the dataset numbers them.</param>
/// <param name="Obstacle">What kept them from being sought.</param>
[DataContract]
internal sealed record SetResult(
    [property: DataMember(Order = 0)] GroupSet[] Sets,
    [property: DataMember(Order = 1)] SetObstacle Obstacle = SetObstacle.None)
{
    /// <summary>What divided the evidence, or under <see cref="SetObstacle.DependentRows"/> the clusters' design effect.</summary>
    [DataMember(Order = 2)]
    public double DesignEffect { get; init; } = 1;

    /// <summary>The first group of each set that was withheld, as its rivals did not all find room.</summary>
    [DataMember(Order = 3)]
    public int[] Unbounded { get; init; } = [];

    /// <summary>The effective number of small effects that were allowed for.</summary>
    [DataMember(Order = 4)]
    public double BackgroundFreedom { get; init; }

    /// <summary>Groups that add clearly to the sets' first groups, but for whose effect no set reaches the level.</summary>
    [DataMember(Order = 5)]
    public int[] Unplaced { get; init; } = [];

    public bool WereSought => Obstacle is SetObstacle.None or SetObstacle.Diffuse;

    /// <summary>For each group in a set, the set's number from 1.</summary>
    public Dictionary<int, int> Numbers() =>
        Sets.SelectMany((set, index) => set.Groups.Select(group => (group, index + 1))).ToDictionary();

    public IEnumerable<Diagnostic> Warnings(Names names)
    {
        var reason = Obstacle switch
        {
            SetObstacle.TooLarge => (Sentence)($"allowing for many small effects takes memory that grows with the square of the rows or "
                + $"of the columns, whichever are fewer, and both are too many. Analyse one region of the columns at a time, with the "
                + $"confounders, such as principal components, in {UserOption.Keep}."),
            SetObstacle.DependentRows => (Sentence)($"they need independent rows, and those with one value of {UserOption.FoldBy} have "
                + $"alike residuals (design effect {DesignEffect:F1}). For sets, analyse one row of each cluster."),
            SetObstacle.Crowded => (Sentence)$"more groups have clear effects than one model of these rows can hold.",
            SetObstacle.Singular => (Sentence)$"the columns are collinear to rounding. Remove redundant terms from {UserOption.Keep}.",
            SetObstacle.Diffuse => (Sentence)($"no group stands out. The groups do predict the response, but many small effects, or "
                + $"something that many groups share, explain that better than a few large ones do. If they are the variants of one "
                + $"region, add the rest of the genome, which then accounts for relatedness."),
            _ => null,
        };
        if (reason is not null)
        {
            yield return new(Code.NoSets, $"There are no credible sets, as {reason} The p-values and intervals hold all the same.");
        }

        if (Unbounded is [_, ..])
        {
            yield return new(Code.NoSets,
                $"There is an effect at or near {Wording.List(Unbounded.Select(names.Group))}, but no credible set for it, as "
                + $"thousands of columns could carry it. Make one group of columns that are nearly copies, or leave the copies out.");
        }
    }
}
