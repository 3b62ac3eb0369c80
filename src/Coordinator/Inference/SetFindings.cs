using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Estimation.Sets;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>The credible sets in the words and the places that users know.</summary>
/// <param name="Result">As the unit gave it.</param>
/// <param name="Design">Names the groups.</param>
/// <param name="Genome">Null without genotypes.</param>
internal sealed record SetFindings(SetResult Result, Design Design, GenomeMap? Genome)
{
    public IReadOnlyList<GroupSet> Sets => Result.Sets;

    /// <inheritdoc cref="SetResult.Numbers"/>
    public IReadOnlyDictionary<int, int> Numbers { get; } = Result.Numbers();

    /// <summary>Each group of each set, with the set's number.</summary>
    public IEnumerable<(int Set, int Group, double Probability)> Members =>
        Sets.SelectMany((set, index) => set.Groups.Zip(set.Probabilities, (group, probability) => (index + 1, group, probability)));

    /// <summary>A probability that is short of certainty is never shown as 1.</summary>
    public static string Probability(double value) => value > 0.995 ? ">0.99" : value < 0.005 ? "<0.01" : $"{value:F2}";

    /// <summary>Of the variants that a group is made of.</summary>
    /// <summary>Null if every clear effect has its set.</summary>
    public string? Unplaced => Result.Unplaced is [] ? null
        : $"There are signs of an effect at or near {Wording.List(Result.Unplaced.Select(group => Design.Groups[group].Name))}, "
            + "but too little evidence for a set.";

    public List<MapPlace> PlacesOf(int group) => Genome?.PlacesOf(
        Design.Groups[group].Terms.SelectMany(term => term).SelectMany(feature => Design.Features[feature].Input.Columns)) ?? [];

    /// <summary>Where a set lies on each of its chromosomes; empty if it has no variant.</summary>
    public string RegionOf(GroupSet set) => string.Join(", ", set.Groups.SelectMany(PlacesOf).GroupBy(place => place.Chromosome)
        .Select(places => (places.Min(place => place.Position), places.Max(place => place.Position)) switch
        {
            (_, 0) => places.Key,
            var (first, last) => first == last ? $"{places.Key}:{first:F0}" : $"{places.Key}:{first:F0}-{last:F0}",
        }));
}
