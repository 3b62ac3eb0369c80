using Serilog.Events;
using VgpencrCluster.Coordinator.Scheduling;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>
/// Runs a job on whichever workers there are: what each of their messages means for the scheduler and the ledger.
/// </summary>
internal sealed class Dispatcher : ISlotOrders
{
    private const double SecondsBetweenNotices = 60;

    private readonly Dictionary<int, WorkerHandle> _working = [];
    private readonly List<WorkerHandle> _history = [];
    private readonly Scheduler _scheduler;
    private readonly Setbacks _setbacks;
    private readonly JobLedger _ledger;
    private readonly RunOptions _options;
    private readonly RunStatus _status;
    private bool _hasStarted;
    private double? _waitingSince;
    private double _nextNotice;

    public Dispatcher(JobLedger ledger, RunOptions options, RunStatus status)
    {
        (_ledger, _options, _status) = (ledger, options, status);
        _scheduler = new Scheduler(this);
        _setbacks = new Setbacks(_scheduler, ledger, options);
        _scheduler.Add(ledger.ReadyAtStart);
    }

    public bool IsComplete => _ledger.IsComplete;

    private int RemoteWorkers => _working.Values.Count(worker => worker.IsRemote);

    /// <summary>It names a shard, which outlives the job.</summary>
    public int NextWorkerId() => ++_status.Sessions;

    public void Handle(WorkerHandle worker, IWireMessage message)
    {
        switch (message)
        {
            case SlotReady ready when worker is { IsDraining: false, IsDismissed: false }:
                AddSlot(worker, ready.Slot);
                break;
            case UnitDone done:
                Finish(worker, done);
                break;
            case UnitFailed failed:
                Fail(worker, failed);
                break;
            case UnitDropped dropped:
                _scheduler.Drop(new SlotId(worker.Id, dropped.Slot), dropped.Unit, _status.Seconds);
                break;
            case Draining:
                worker.IsDraining = true;
                _scheduler.Drain(worker.Id);
                break;
        }

        if (worker is { IsDraining: true, IsDismissed: false } && !IsComplete && _scheduler.IsIdle(worker.Id))
        {
            Logs.Coded("worker-drained").Information("Worker {Worker} drained and left.", worker.Address);
            worker.Dismiss(Dismissal.Drained);
            Remove(worker);
        }

        Dispatch();
    }

    /// <summary>A worker that died closed its connection, where one that is frozen or cut off falls silent.</summary>
    public void Lose(WorkerHandle worker, string reason, bool hasDied)
    {
        Logs.Coded("worker-lost").Warning("Lost worker {Worker}: {Reason}. Its units go to others.", worker.Address, reason);
        _status.LostWorkers++;
        var running = Remove(worker);
        _setbacks.Die(hasDied && !worker.IsDraining ? running : []);
        Dispatch();
    }

    /// <summary>Does what depends on time passing. A worker that still fetches the input is worth waiting for.</summary>
    public void Tick(bool isAnyWorkerPreparing)
    {
        var now = _status.Seconds;
        if (_hasStarted && _scheduler.HasWorkInHand)
        {
            (_waitingSince, _nextNotice) = (null, 0);
            _scheduler.DuplicateStragglers(now);
            return;
        }

        if (!isAnyWorkerPreparing)
        {
            _setbacks.GiveUpIfHopeless(now);
        }

        var timeout = _options.WorkerTimeout.TotalSeconds;

        // Once the job has started, any worker that is here has handed back all that is left.
        var (ready, wanted) = _hasStarted ? (0, 1) : (RemoteWorkers, Math.Max(1, _options.MinWorkers));
        _waitingSince = isAnyWorkerPreparing ? null : _waitingSince ?? now;
        if (now - _waitingSince > timeout)
        {
            throw new RunStoppedException(
                $"Waited {timeout} s ({new Flag("worker-timeout")}) with {ready} of {wanted} worker(s). "
                + $"{_setbacks.Explanation}{_options.Advice.GoOn}");
        }

        if (_waitingSince is { } since && now >= _nextNotice)
        {
            _nextNotice = now + SecondsBetweenNotices;
            Logs.Coded("waiting-for-workers").Write(
                _hasStarted ? LogEventLevel.Warning : LogEventLevel.Information,
                "Waiting for workers: {Ready} of {Wanted} ready. Giving up in {Seconds:F0} s.", ready, wanted,
                timeout - (now - since));
        }
    }

    /// <summary>A worker that came back at the same address is listed once.</summary>
    public RunRecord ToRecord() => _ledger.ToRecord(
    [
        .. _history.GroupBy(worker => worker.Address).Select(sessions => new WorkerRecord(
            sessions.Key,
            sessions.Max(worker => worker.Slots),
            sessions.Sum(worker => worker.Units),
            sessions.Sum(worker => worker.BusySeconds),
            sessions.Sum(worker => worker.BytesSent))),
    ]);

    void ISlotOrders.Run(SlotId slot, int unitId) =>
        _working[slot.Worker].Send(new RunUnit(slot.Index, unitId, _ledger.Job.OrderFor(unitId)));

    void ISlotOrders.Cancel(SlotId slot, int unitId) => _working[slot.Worker].Send(new CancelUnit(slot.Index, unitId));

    private void AddSlot(WorkerHandle worker, int slot)
    {
        if (_working.TryAdd(worker.Id, worker))
        {
            _history.Add(worker);
            _hasStarted |= RemoteWorkers >= _options.MinWorkers;
            if (worker.IsRemote)
            {
                Logs.Coded("worker-joined").Information("Worker {Worker} joined.", worker.Address);
            }
        }

        worker.Slots++;
        _scheduler.AddSlot(new SlotId(worker.Id, slot));
        CountWorkers();
    }

    private List<OpenUnit> Remove(WorkerHandle worker)
    {
        _working.Remove(worker.Id);
        CountWorkers();
        return _scheduler.RemoveWorker(worker.Id);
    }

    private void Finish(WorkerHandle worker, UnitDone done)
    {
        var now = _status.Seconds;
        if (_scheduler.Finish(new SlotId(worker.Id, done.Slot), done.Unit, done.BusySeconds, now) is not { } unit)
        {
            return;
        }

        _setbacks.Finish(worker, unit);
        worker.Units++;
        worker.BusySeconds += done.BusySeconds;
        var record = new UnitRecord(
            unit.Id, unit.Label, worker.Address, done.Slot + 1, unit.Attempts, false, now - done.BusySeconds, now, done.Seconds);
        try
        {
            _scheduler.Add(_ledger.Accept(record, done.Bytes));
        }
        catch (Exception fault)
        {
            throw new JobFailedException(fault);
        }
    }

    private void Fail(WorkerHandle worker, UnitFailed failed)
    {
        if (_setbacks.Fail(worker, failed, _status.Seconds))
        {
            Logs.Coded("worker-retired").Warning("Worker {Worker} retires. {Cause:l}", worker.Address, failed.Cause);
            worker.Dismiss(Dismissal.Retired);
            Remove(worker);
        }
        else if (Setbacks.IsOfStore(failed) || (failed.Fault == WorkerFault.Declined && _ledger.Job.Kind == JobKind.SharedRows))
        {
            // Without the store or the rows, it would hand back every other unit too.
            _scheduler.Drain(worker.Id);
        }

        CountWorkers();
    }

    private void Dispatch()
    {
        if (_hasStarted)
        {
            _scheduler.Dispatch(_status.Seconds);
        }
    }

    private void CountWorkers() =>
        (_status.Workers, _status.Slots) = (_working.Count, _working.Values.Sum(worker => worker.Slots - worker.ShedSlots.Count));
}
