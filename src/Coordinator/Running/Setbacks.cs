using VgpencrCluster.Coordinator.Scheduling;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Tabular.Buckets;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>A unit failed for good, so that resuming the same job on the same workers would not help.</summary>
internal sealed class JobFailedException(Exception cause) : Exception(cause.Message, cause);

/// <summary>
/// Decides what follows when a unit fails or its worker dies: another try, fewer slots, the worker's retirement, or the end of the
/// job. A fault of one worker never ends the job while another could go on.
/// </summary>
internal sealed class Setbacks(Scheduler scheduler, JobLedger ledger, RunOptions options)
{
    private const int MostFailures = 3;
    private const int MostShortages = 3;

    /// <summary>Preemption seldom strikes the same unit so often, and it takes no more to see a pattern.</summary>
    private const int MostDeaths = 5;

    /// <summary>Time for a larger worker to come, where none has shown yet that the unit can be run at all.</summary>
    private const double SecondsForLargerWorker = 30;

    /// <summary>Time for the workers that were started together to come, of which another may get through to the store.</summary>
    private const double SecondsForOtherReader = 10;

    private readonly HashSet<int> _shutOut = [];
    private (OpenUnit Unit, string Worker, UnitFailed Failed, double Since)? _handedBack;
    private OpenUnit? _suspect;

    /// <summary>Sentences on why no unit runs, each with a space after it.</summary>
    public string Explanation =>
        (_handedBack is var (unit, worker, failed, _) ? $"{Name(unit)} was handed back by worker {worker}. {Cause(failed)} " : "")
        + (_suspect is { } suspect ? $"{Killings(suspect)} " : "");

    private bool AdmitsWorkers => options is { Listen: not null, IsAlone: false };

    private long MegabytesNeeded =>
        SlotCount.LeastBytes(ledger.Job.BytesPerSlot, SlotCount.DataBytes(ledger.Job.Kind, ledger.Job.Input.Length)) >> 20;

    private string Need => $"A worker needs about {MegabytesNeeded:N0} MB for one slot of this job.";

    public static bool IsOfStore(UnitFailed failed) => failed.Fault is WorkerFault.StoreOutage or WorkerFault.StoreRefusal;

    public void Finish(WorkerHandle worker, OpenUnit unit)
    {
        worker.Shortages = Math.Min(0, worker.Shortages);
        (_handedBack, _suspect) = (_handedBack?.Unit == unit ? null : _handedBack, _suspect == unit ? null : _suspect);
    }

    /// <summary>Returns whether the worker should retire.</summary>
    public bool Fail(WorkerHandle worker, UnitFailed failed, double now)
    {
        var slot = new SlotId(worker.Id, failed.Slot);
        var blame = failed.Fault switch
        {
            WorkerFault.None => Blame.Unit,
            WorkerFault.Memory when IsExcused(worker, slot) => Blame.Circumstance,
            _ => Blame.Worker,
        };
        if (scheduler.Fail(slot, failed.Unit, now, blame) is not { } unit || blame == Blame.Circumstance)
        {
            return false;
        }

        if (blame == Blame.Unit && (failed.Refusal is not null || unit.Failures >= MostFailures))
        {
            throw Fatal(failed, $"{Name(unit)} failed {MostFailures} times, last on worker {worker.Address}: {failed.Cause}");
        }

        if (blame == Blame.Unit)
        {
            Logs.Coded("unit-retried").Warning(
                "Unit {Unit} failed on worker {Worker}, and will be tried again: {Cause}", unit.Id, worker.Address, failed.Cause);
            return false;
        }

        var isNews = IsOfStore(failed)
            ? _shutOut.Add(worker.Id)
            : (_handedBack?.Worker, _handedBack?.Failed.Cause) != (worker.Address, failed.Cause);
        if (AdmitsWorkers && isNews)
        {
            Logs.Coded("unit-returned")
                .Warning(
                    "Worker {Worker} handed back unit {Unit}, which goes to another. {Cause:l}", worker.Address, unit.Id, Cause(failed));
        }

        _handedBack = (unit, worker.Address, failed, _handedBack?.Since ?? now);
        return worker.IsRemote && (failed.Fault == WorkerFault.Disk || worker.Shortages >= MostShortages);
    }

    /// <summary>A worker's process ended without a word while it ran these units.</summary>
    public void Die(IEnumerable<OpenUnit> running)
    {
        foreach (var unit in running.Where(unit => ++unit.Deaths > 1))
        {
            _suspect = unit.Deaths < MostDeaths
                ? unit
                : throw new JobFailedException(new RunStoppedException($"{Killings(unit)} {options.Advice.GoOn}"));
        }
    }

    /// <summary>No worker that is here can run what is left. Ends the job where waiting for another is pointless.</summary>
    public void GiveUpIfHopeless(double now)
    {
        if (_handedBack is not var (unit, worker, failed, since))
        {
            return;
        }

        if (IsOfStore(failed) && (!AdmitsWorkers || now - since > SecondsForOtherReader))
        {
            // After an outage the workers wait for the run to be resumed, as they may then get through.
            var message = AdmitsWorkers ? $"No worker can read from the store. Worker {worker} says: {failed.Cause}" : failed.Cause;
            throw failed.Fault == WorkerFault.StoreOutage
                ? new RunStoppedException(message)
                : new JobFailedException(new StoreException(StoreFault.Denied, message));
        }

        if (!AdmitsWorkers
            || (failed.Fault == WorkerFault.Memory && now - since > SecondsForLargerWorker && !ledger.HasFinished(unit.Label.Kind)))
        {
            throw Fatal(failed, $"No worker can run {Name(unit).ToLowerInvariant()}. {Cause(failed)} {options.Advice.GoOn}");
        }
    }

    private static string Name(OpenUnit unit) => $"Unit {unit.Id} ({unit.Label.InWords()})";

    private static JobFailedException Fatal(UnitFailed failed, Sentence message) =>
        new(failed.Refusal is var (code, text) ? new InputException(code, text) : new RunStoppedException(message));

    /// <summary>Sheds the slot, unless it is the last. That one is excused a failure that the others may have caused.</summary>
    private bool IsExcused(WorkerHandle worker, SlotId slot)
    {
        if (worker.Slots - worker.ShedSlots.Count > 1 && worker.ShedSlots.Add(slot.Index))
        {
            scheduler.Shed(slot);
            worker.Shortages = -2;
            Logs.Coded("slot-shed").Warning(
                "Worker {Worker} ran out of memory, and goes on with {Slots} slot(s).", worker.Address,
                worker.Slots - worker.ShedSlots.Count);
        }

        return worker.ShedSlots.Contains(slot.Index) || ++worker.Shortages <= 0;
    }

    private string Cause(UnitFailed failed) => failed is { Fault: WorkerFault.Memory, Refusal: null }
        ? $"{failed.Cause} {Need}"
        : failed.Cause;

    private string Killings(OpenUnit unit) =>
        $"{Name(unit)} was running on each of {unit.Deaths} workers that died, perhaps killed for their memory. {Need}";
}
