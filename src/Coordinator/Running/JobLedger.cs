using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>Gives each result to the job exactly once, be it old or new, and keeps the record of it.</summary>
internal sealed class JobLedger
{
    private readonly List<UnitRecord> _units = [];
    private readonly HashSet<string> _finishedKinds = [];
    private readonly RunStatus _status;
    private readonly int _unitsOfEarlierJobs;

    /// <summary>Replays the journal, and then starts to write to it.</summary>
    public JobLedger(IJob job, JournalFile journal, RunStatus status)
    {
        (Job, _status, _unitsOfEarlierJobs) = (job, status, status.Total);
        (status.Total, status.Parts) = (status.Total + job.TotalUnits, [.. job.PartSizes.Select(units => new PartProgress(units))]);
        var (ready, unwanted) = (job.Start().ToDictionary(unit => unit.Id), new List<int>());
        void Resume(JournalEntry entry)
        {
            if (ready.ContainsKey(entry.Unit) && !job.Serves(entry.Unit, entry.Result))
            {
                unwanted.Add(entry.Unit);
                return;
            }

            if (!ready.Remove(entry.Unit, out var unit))
            {
                throw journal.Unusable($"is damaged: unit {entry.Unit} is out of place");
            }

            foreach (var next in job.Accept(entry.Unit, entry.Result))
            {
                ready.Add(next.Id, next);
            }

            Record(new UnitRecord(unit.Id, unit.Label, entry.Worker, entry.Slot, entry.Attempts, true, 0, 0, entry.Seconds));
            status.Resumed++;
        }

        if (journal.Format < JournalFile.CurrentFormat)
        {
            JournalUpgrade.Replay(journal, job, ready.ContainsKey, Resume);
        }
        else
        {
            journal.Replay(Resume);
        }

        unwanted.ForEach(journal.Forget);
        ReadyAtStart = ready.Values;
        Writer = new JournalWriter(journal);
    }

    public IJob Job { get; }

    public JournalWriter Writer { get; }

    public IEnumerable<Unit> ReadyAtStart { get; }

    public bool IsComplete => _units.Count == Job.TotalUnits;

    public bool HasFinished(string kind) => _finishedKinds.Contains(kind);

    /// <summary>Returns the units that were waiting for this one.</summary>
    public IReadOnlyList<Unit> Accept(UnitRecord unit, byte[] result)
    {
        // A result that the job rejects stays out of the journal, where it would fail every resumed run.
        var ready = Job.Accept(unit.Id, result);
        if (Job.IsJournalled(unit.Id))
        {
            Writer.Add(new JournalEntry(unit.Id, result, unit.Worker, unit.Slot, unit.Attempts, unit.Seconds));
        }

        Record(unit);
        _status.Computed++;
        _status.Retried += unit.Attempts > 1 ? 1 : 0;
        return ready;
    }

    public RunRecord ToRecord(IReadOnlyList<WorkerRecord> workers) =>
        new(_status.Seconds, workers, [.. _units.OrderBy(unit => unit.Id)]);

    private void Record(UnitRecord unit)
    {
        _units.Add(unit);
        _finishedKinds.Add(unit.Label.Kind);
        _status.Total = _unitsOfEarlierJobs + Job.TotalUnits;
        ref var part = ref _status.Parts[Job.PartOf(unit.Id)];
        part = part with { Done = part.Done + 1, Seconds = part.Seconds + unit.Seconds.Total };
    }
}
