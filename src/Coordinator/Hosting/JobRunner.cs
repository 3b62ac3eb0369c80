using System.Runtime.ExceptionServices;
using Akka.Actor;
using VgpencrCluster.Coordinator.Actors;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Actors;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Coordinator.Hosting;

/// <summary>Runs one job, and any reading of its data, from the start of the actor system to the dismissal of the workers.</summary>
internal sealed class JobRunner : IAsyncDisposable
{
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(5);

    /// <summary>Long enough for a worker that started first, or is between sessions, to knock again.</summary>
    private static readonly TimeSpan WaitForLatecomers = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource<Exception> _interruption = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly RunStatus _status = new();
    private readonly Task<(IHostedNode Node, IActorRef Admission)> _started;
    private readonly HealthServer? _health;
    private readonly Signals _signals;
    private RunOptions _options;
    private volatile bool _isComputing;
    private Task _earlyWorkersHeard = Task.CompletedTask;
    private IActorRef? _coordinator;
    private InputCache? _cache;
    private Dismissal? _outcome;

    private JobRunner(RunOptions options)
    {
        _options = options;
        _health = options.Node.Metrics is { } address ? new HealthServer(address, () => _status.IsReady, _status.Metrics) : null;
        _signals = new Signals(Interrupt);
        _started = Task.Run(StartNodeAsync);
    }

    public bool SharesData => _options.SharesData;

    public bool AdmitsWorkers => _options.Listen is not null;

    /// <summary>Returns at once, so that the actor system starts while the caller reads its data.</summary>
    public static JobRunner Start(RunOptions options) => new(options);

    /// <summary>What workers give to --join. Where --listen had port 0, it has the port that was chosen.</summary>
    public async Task<HostPort> AddressAsync() => ClusterNode.Describe((await _started).Node.SelfAddress);

    /// <summary>Computes what the folder's journal lacks. Call it once. When it returns, every result is on disk.</summary>
    public async Task<RunRecord> RunAsync(IJob job, ResultFolder folder)
    {
        var record = await RunAsync(job, _options, folder.OpenJournal);
        FreeCache();
        _outcome = _options.KeepsWorkers ? null : Dismissal.JobDone;
        return _interruption.Task.IsCompleted ? throw await _interruption.Task : record;
    }

    /// <summary>Reads the data for the job that follows. Unless it is shared, this process does that alone, whatever its slots.</summary>
    public async Task ReadAsync(IJob job, ResultFolder folder)
    {
        var alone = _options with { IsAlone = true, MinWorkers = 0, Slots = _options.HasEmbeddedWorker ? _options.Slots : null };
        _status.IsReading = true;
        var record = await RunAsync(job, _options.SharesData ? _options : alone, folder.OpenReadingJournal);
        (_status.IsReading, _status.Workers, _status.Slots) = (false, 0, 0);

        // Rows that its own slots have made serve the next job too.
        if (job.Kind != JobKind.SharedRows)
        {
            FreeCache();
        }

        if (_coordinator is { } coordinator)
        {
            (await _started).Admission.Tell(new Standby());
            await Task.WhenAny(coordinator.Ask(new Dismissed(Dismissal.NextJob)), Task.Delay(LongestFarewell));
            coordinator.Tell(PoisonPill.Instance);
            _coordinator = null;
        }

        Garbage.Release();
        if (record.Workers.Any(worker => worker.Address != WorkerHandle.Embedded))
        {
            // They have come once, and some may have died since. The rest start their sessions anew, which takes a moment.
            (_options, _earlyWorkersHeard) = (_options with { MinWorkers = 0 }, Task.Delay(LongestFarewell));
        }

        if (_interruption.Task.IsCompleted)
        {
            throw await _interruption.Task;
        }
    }

    /// <summary>Dismisses the workers if the job is done or has failed. Otherwise they wait for it to be resumed.</summary>
    public async ValueTask DisposeAsync()
    {
        FreeCache();
        var stopping = StopNodeAsync();

        // With no workers to tell and no port to hand back, nothing is worth waiting for.
        if (_options.Listen is not null)
        {
            await stopping;
        }

        _health?.Dispose();
        _signals.Dispose();
    }

    private async Task<(IHostedNode, IActorRef)> StartNodeAsync()
    {
        IHostedNode node = _options.Listen is { } address
            ? await ClusterNode.StartAsync(NodeRole.Coordinator, address, _options.Node.Tls, SlotActor.Props)
            : LocalNode.Start(SlotActor.Props);
        var admission = node.System.ActorOf(AdmissionActor.Props, Session.CoordinatorName);
        if (_options.Listen is not null)
        {
            _earlyWorkersHeard = Task.Delay(WaitForLatecomers);
            Logs.Coded("listening")
                .Information("Listening. Start workers with: vgpencr-worker --join {Address}", ClusterNode.Describe(node.SelfAddress));
        }

        return (node, admission);
    }

    private async Task<RunRecord> RunAsync(IJob job, RunOptions options, Func<JobIdentity, JournalFile> openJournal)
    {
        var (identity, resumedBefore) = (JobIdentity.Of(job), _status.Resumed);
        using var journal = openJournal(identity);
        journal.Interruption = _interruption.Task;
        var ledger = new JobLedger(job, journal, _status);
        if (_status.Resumed > resumedBefore)
        {
            Logs.Coded("resumed")
                .Information("Resuming: {Resumed:N0} of {Total:N0} units are in the journal.", _status.Resumed, _status.Total);
        }

        try
        {
            return ledger.IsComplete
                ? ledger.ToRecord([])
                : await ComputeAsync(ledger, options, job.DataHash is null ? identity.InputHash : job.Input.ComputeHash());
        }
        catch (JobFailedException failure)
        {
            _outcome = Dismissal.JobFailed;
            ExceptionDispatchInfo.Throw(failure.InnerException!);
            throw;
        }
        finally
        {
            await ledger.Writer.CloseAsync();
            _isComputing = false;
        }
    }

    private async Task<RunRecord> ComputeAsync(JobLedger ledger, RunOptions options, string inputHash)
    {
        var job = ledger.Job;
        var welcome = new Welcome(Worker: 0, job.Kind, job.Input.Length, inputHash, job.BytesPerSlot);
        var cache = _cache ??= new InputCache(options.Slots, DataRoot.Anywhere);
        if (options.HasEmbeddedWorker && cache.Find(welcome) is null)
        {
            _ = cache.Load(welcome, job.Input, isBorrowed: true);
        }

        var (node, admission) = await _started;
        var run = new CoordinatorActor.Setup(node, options, new Dispatcher(ledger, options, _status), welcome, job.Input);
        _isComputing = _status.IsReady = true;
        var progress = new ProgressDisplay(_status, run.Finished.Task).ShowAsync();
        _coordinator = node.System.ActorOf(CoordinatorActor.Props(run));
        admission.Tell(new AdmissionActor.Open(_coordinator));
        List<Task> faults = [ledger.Writer.Completion, ThrowOnInterruptionAsync()];
        if (options.HasEmbeddedWorker)
        {
            var session = new WorkerSession(node.SelfAddress, node, cache, new WorkerStatus());
            node.System.ActorOf(WorkerActor.Props(session));
            faults.Add(session.Ended.Task);
        }

        if ((await Task.WhenAny([run.Finished.Task, .. faults])).Exception?.InnerException is { } fault)
        {
            _coordinator.Tell(new Status.Failure(fault));
        }

        _status.IsReady = false;
        await progress;
        return await run.Finished.Task;
    }

    private void FreeCache()
    {
        _cache?.Dispose();
        _cache = null;
    }

    private async Task ThrowOnInterruptionAsync() => throw await _interruption.Task;

    private void Interrupt(int exitCode)
    {
        var interruption = new RunStoppedException(_options.Advice.GoOn, exitCode);

        // Only while units run is there anything to save. A second signal does not wait even for that.
        if (!_interruption.TrySetResult(interruption) || !_isComputing)
        {
            ToolEntry.Exit(interruption);
        }
    }

    private async Task StopNodeAsync()
    {
        // A failure to start has been reported by RunAsync, or did not matter to it.
        await ((Task)_started).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!_started.IsCompletedSuccessfully)
        {
            return;
        }

        var (node, admission) = await _started;
        if (_outcome is { } outcome && _options.Listen is not null)
        {
            admission.Tell(new Dismissed(outcome));
            await Task.WhenAll(
                Task.WhenAny(_coordinator?.Ask(new Dismissed(outcome)) ?? Task.CompletedTask, Task.Delay(LongestFarewell)),
                _status.LostWorkers > 0 || _options.MostWorkers is not null ? Task.Delay(WaitForLatecomers) : _earlyWorkersHeard);
        }

        await node.DisposeAsync();
    }
}
