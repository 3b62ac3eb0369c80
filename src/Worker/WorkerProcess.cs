using System.Net;
using System.Net.Sockets;
using System.Runtime.ExceptionServices;
using Akka.Actor;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Actors;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Worker;

internal sealed record WorkerOptions(HostPort Join, HostPort? Listen, int? Slots, TimeSpan CoordinatorTimeout, NodeOptions Node)
{
    public DataRoot DataRoot { get; init; } = DataRoot.Nowhere;

    public int JobFailedExitCode { get; init; } = ExitCodes.Failed;
}

/// <summary>
/// Runs sessions until the worker is dismissed, each on a new actor system: a downed one can never rejoin, and one in which memory
/// ran out may have lost a message or a thread. It blocks its own thread, as a shortage can also lose an await's continuation.
/// </summary>
internal sealed class WorkerProcess(WorkerOptions options)
{
    private const int MostShortages = 3;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly WorkerStatus _status = new();
    private readonly TaskCompletionSource _draining = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _hasRunOut;
    private (int Count, long Units) _shortagesOnLastSlot;

    public int Run()
    {
        ExceptionHandling.SetUnhandledExceptionHandler(NoteShortage);
        using var signals = new Signals(Stop);
        using var health = options.Node.Metrics is { } address
            ? new HealthServer(address, () => _status.Slots > 0, _status.Metrics)
            : null;
        using var cache = new InputCache(options.Slots, options.DataRoot);
        Dismissal? dismissal = null;
        while (dismissal is null or Dismissal.NextJob)
        {
            dismissal = _draining.Task.IsCompleted ? Dismissal.Drained : RunSession(cache);
        }

        switch (dismissal)
        {
            case Dismissal.JobDone:
                Logs.Coded("job-done").Information("The job is done. This worker computed {Units:N0} unit(s).", _status.Units);
                return ExitCodes.Done;
            case Dismissal.Drained:
                throw new RunStoppedException("Drained. Other workers can finish the job.", ExitCodes.Terminated);
            case Dismissal.Retired:
                throw Retirement(_status.LastFault);
            default:
                throw new RunStoppedException("The job failed. The coordinator says why.", options.JobFailedExitCode);
        }
    }

    private static RunStoppedException Retirement(string? cause) => new($"This worker retires, and others can finish the job. {cause}");

    private void Stop(int exitCode)
    {
        if (exitCode == ExitCodes.Terminated && _draining.TrySetResult())
        {
            Logs.Coded("draining").Information("Draining: finishing the running units. A second signal exits at once.");
            return;
        }

        ToolEntry.Exit(new RunStoppedException("The coordinator gives this worker's units to others.", exitCode));
    }

    /// <summary>Returns whether a lack of memory caused the fault. Any thread may call it, and it allocates nothing.</summary>
    private bool NoteShortage(Exception fault) => MemoryShortage.IsBehind(fault) && (_hasRunOut = true);

    /// <summary>Only a new process mends a damaged type. Each has fewer slots than the last, so this cannot go on for ever.</summary>
    private RunStoppedException StartAfresh(InputCache cache)
    {
        cache.FreeSlots(isShortOfMemory: true);
        if (cache.FirstSlots > 1 && !_draining.Task.IsCompleted)
        {
            Logs.Coded("slot-shed").Warning("This worker ran out of memory, and starts afresh with {Slots} slot(s).", cache.Slots);
            Restart.With(Math.Max(1, cache.Slots));
        }

        return Retirement(MemoryShortage.Words);
    }

    private Dismissal? RunSession(InputCache cache)
    {
        ClusterNode? node = null;
        Dismissal? dismissal = null;
        try
        {
            try
            {
                if (FindOwnAddress() is not { } address)
                {
                    return Dismissal.Drained;
                }

                node = ClusterNode.StartAsync(NodeRole.Worker, address, options.Node.Tls, SlotActor.Props).GetAwaiter().GetResult();
                dismissal = Attend(node, cache);
            }
            catch (Exception fault) when (NoteShortage(fault))
            {
                // The session is lost, and the next has fewer slots.
            }

            if (MemoryShortage.HasLeftDamage && dismissal is null or Dismissal.Retired or Dismissal.NextJob)
            {
                throw StartAfresh(cache);
            }

            if (dismissal is null)
            {
                MakeRoom(cache);
            }
            else if (MemoryShortage.IsLikely)
            {
                // Even closing the node needs room.
                cache.FreeSlots(isShortOfMemory: false);
            }

            return dismissal;
        }
        finally
        {
            node?.Close();
            _hasRunOut = false;
        }
    }

    /// <summary>Returns null where the coordinator is lost or memory has run out.</summary>
    private Dismissal? Attend(ClusterNode node, InputCache cache)
    {
        Logs.Coded("waiting-for-coordinator").Information("Waiting for the coordinator at {Coordinator}.", options.Join);
        var session = new WorkerSession(node.AddressOf(options.Join), node, cache, _status);
        var (worker, ended) = (node.System.ActorOf(WorkerActor.Props(session)), session.Ended.Task);
        while (!ended.IsCompleted && !_draining.Task.IsCompleted && !_hasRunOut && !MemoryShortage.HasLeftDamage)
        {
            _status.CountSilence(PollInterval);
            GiveUpIfOrphaned("Check that it runs, and that --join and --tls match its own options.");
            Task.WaitAny([ended, _draining.Task], PollInterval);
        }

        if (_draining.Task.IsCompleted)
        {
            worker.Tell(new WorkerActor.Drain());
        }

        while (!ended.IsCompleted && !_hasRunOut && !MemoryShortage.HasLeftDamage)
        {
            Task.WaitAny([ended], PollInterval);
        }

        return ended.IsCompleted ? ended.GetAwaiter().GetResult() : null;
    }

    /// <summary>Sheds slots if memory ran out outside a unit. With none left to shed, a worker that gets nothing done retires.</summary>
    private void MakeRoom(InputCache cache)
    {
        var slots = cache.Slots;
        cache.FreeSlots(_hasRunOut || MemoryShortage.IsLikely);
        if (cache.Slots < slots)
        {
            Logs.Coded("slot-shed").Warning("This worker ran out of memory, and goes on with {Slots} slot(s).", cache.Slots);
        }
        else if (_hasRunOut)
        {
            var (count, units) = _shortagesOnLastSlot;
            _shortagesOnLastSlot = (units == _status.Units ? count + 1 : 1, _status.Units);
            if (slots == 0 || _shortagesOnLastSlot.Count == MostShortages)
            {
                throw Retirement(MemoryShortage.Words);
            }
        }
    }

    /// <summary>By default, a free port on the interface that leads to the coordinator, whose name may not exist yet.</summary>
    private NodeAddress? FindOwnAddress()
    {
        for (var isFirstTry = true; !_draining.Task.IsCompleted; isFirstTry = false)
        {
            try
            {
                var coordinator = options.Join.Resolve();
                options.Node.RequireProtection(coordinator, $"--join {options.Join}");
                return options.Node.Bind(options.Listen ?? new HostPort(InterfaceTowards(coordinator), 0));
            }
            catch (SocketException fault)
            {
                if (isFirstTry)
                {
                    Logs.Coded("waiting-for-route")
                        .Information("Waiting for a way to {Coordinator}: {Cause}.", options.Join, fault.Message);
                }

                _status.CountSilence(PollInterval);
                GiveUpIfOrphaned(fault.Message + ".");
                Thread.Sleep(PollInterval);
            }
        }

        return null;
    }

    private string InterfaceTowards(IPAddress coordinator)
    {
        // Connecting a datagram socket only consults the routing table, and sends nothing.
        using var socket = new Socket(coordinator.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(coordinator, options.Join.Port);
        var own = ((IPEndPoint)socket.LocalEndPoint!).Address;
        return own.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{own}]" : own.ToString();
    }

    private void GiveUpIfOrphaned(string advice)
    {
        if (_status.Silence > options.CoordinatorTimeout)
        {
            var seconds = options.CoordinatorTimeout.TotalSeconds;
            throw new RunStoppedException(
                $"No word from a coordinator at {options.Join} for {seconds} s (--coordinator-timeout). {advice}",
                IsCoordinatorNameGone() ? options.JobFailedExitCode : ExitCodes.Failed);
        }
    }

    /// <summary>A name server that answers so says the same to every worker. Silence may be a fault of this machine alone.</summary>
    private bool IsCoordinatorNameGone()
    {
        try
        {
            options.Join.Resolve();
            return false;
        }
        catch (SocketException fault)
        {
            return fault.SocketErrorCode is SocketError.HostNotFound or SocketError.NoData;
        }
    }
}
