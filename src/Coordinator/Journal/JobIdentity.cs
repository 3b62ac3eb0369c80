using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Journal;

/// <summary>All that decides a job's results.</summary>
internal sealed record JobIdentity(JobKind Kind, string InputHash, int TotalUnits, IReadOnlyDictionary<string, string> Options)
{
    /// <summary>Whether a release wrote it that read some files and formulas wrongly.</summary>
    public bool IsOfEarlierFormat { get; init; }

    public static JobIdentity Of(IJob job) => new(
        job.DataHash is null ? job.Kind : JobKind.Analysis, job.DataHash ?? job.Input.ComputeHash(), job.TotalUnits - job.ClosingUnits,
        job.Options);

    /// <summary>In words, how this job differs from a journal's, or null where it is the same.</summary>
    public Sentence? DifferenceFrom(JobIdentity stored)
    {
        var options = Options.Keys.Union(stored.Options.Keys)
            .Where(name => Options.GetValueOrDefault(name) != stored.Options.GetValueOrDefault(name))
            .Order(StringComparer.Ordinal)
            .Select(Sentence (name) => $"{new Flag(name.TrimStart('-'))} was {stored.Quote(name)} and is now {Quote(name)}")
            .ToList();

        // Options shape the input too, so its hash speaks of the data only where they agree.
        return options.Count > 0 ? options.Aggregate((earlier, next) => $"{earlier}; {next}")
            : InputHash != stored.InputHash && stored.IsOfEarlierFormat
                ? "the data differ, or this release corrects the design that an earlier one made of the same file and formula, so "
                    + "that run cannot be continued (docs/upgrading.md lists the corrections)"
            : InputHash != stored.InputHash ? "the data differ"
            : Kind != stored.Kind || TotalUnits != stored.TotalUnits ? (Sentence)"it was split into other units"
            : null;
    }

    private string Quote(string name) => Options.TryGetValue(name, out var value) ? $"'{value}'" : "not set";
}
