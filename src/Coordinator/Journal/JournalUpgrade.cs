using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Journal;

/// <summary>Brings a journal of an earlier format to today's as it is replayed.</summary>
internal static class JournalUpgrade
{
    public static void Replay(JournalFile journal, IJob job, Func<int, bool> isReady, Action<JournalEntry> resume)
    {
        var isFormat1 = journal.Format == 1;
        IEnumerable<JournalEntry> Upgraded(IEnumerable<JournalEntry> entries)
        {
            var isOutdated = isFormat1 ? Format1.MayHaveMetFloor(job, entries.Select(entry => entry.Result)) : Format2.IsOutdated(job);
            foreach (var entry in isOutdated ? [] : entries)
            {
                if (!isReady(entry.Unit))
                {
                    throw journal.Unusable($"is damaged: unit {entry.Unit} is out of place");
                }

                if ((isFormat1 ? Format1.Upgrade(job, entry.Unit, entry.Result) : entry.Result) is { } result)
                {
                    resume(entry with { Result = result });
                    yield return entry with { Result = result };
                }
            }
        }

        var log = Logs.Coded(Code.OutdatedUnits.Word());
        if (journal.Upgrade(Upgraded) is > 0 and var outdated)
        {
            log.Warning("This release corrects results in the journal (see docs/upgrading.md). Units to compute again: {Units}.", outdated);
        }
        else if (isFormat1 && job.Kind == JobKind.Study && journal.HasUnits)
        {
            log.Warning("The stored replications are from a release whose paired rule had no cap. --overwrite computes them again.");
        }
    }
}
