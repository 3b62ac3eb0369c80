using System.Net;
using System.Net.Sockets;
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

/// <summary>Runs sessions until the worker is dismissed, each on a new actor system: a downed one can never rejoin.</summary>
internal sealed class WorkerProcess(WorkerOptions options)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly WorkerStatus _status = new();
    private readonly TaskCompletionSource _draining = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task<int> RunAsync()
    {
        using var signals = new Signals(Stop);
        using var health = options.Node.Metrics is { } address
            ? new HealthServer(address, () => _status.Slots > 0, _status.Metrics)
            : null;
        using var cache = new InputCache(options.Slots, options.DataRoot);
        Dismissal? dismissal = null;
        while (dismissal is null or Dismissal.NextJob)
        {
            dismissal = _draining.Task.IsCompleted ? Dismissal.Drained : await RunSessionAsync(cache);
        }

        switch (dismissal)
        {
            case Dismissal.JobDone:
                Logs.Coded("job-done").Information("The job is done. This worker computed {Units:N0} unit(s).", _status.Units);
                return ExitCodes.Done;
            case Dismissal.Drained:
                throw new RunStoppedException("Drained. Other workers can finish the job.", ExitCodes.Terminated);
            case Dismissal.Retired:
                throw new RunStoppedException($"This worker retires, and others can finish the job. {_status.LastFault}");
            default:
                throw new RunStoppedException("The job failed. The coordinator says why.", options.JobFailedExitCode);
        }
    }

    private void Stop(int exitCode)
    {
        if (exitCode == ExitCodes.Terminated && _draining.TrySetResult())
        {
            Logs.Coded("draining").Information("Draining: finishing the running units. A second signal exits at once.");
            return;
        }

        ToolEntry.Exit(new RunStoppedException("The coordinator gives this worker's units to others.", exitCode));
    }

    private async Task<Dismissal?> RunSessionAsync(InputCache cache)
    {
        if (await FindOwnAddressAsync() is not { } address)
        {
            return Dismissal.Drained;
        }

        await using var node = await ClusterNode.StartAsync(NodeRole.Worker, address, options.Node.Tls, SlotActor.Props);
        Logs.Coded("waiting-for-coordinator").Information("Waiting for the coordinator at {Coordinator}.", options.Join);
        var session = new WorkerSession(node.AddressOf(options.Join), node, cache, _status);
        var worker = node.System.ActorOf(WorkerActor.Props(session));
        while (!session.Ended.Task.IsCompleted && !_draining.Task.IsCompleted)
        {
            _status.CountSilence(PollInterval);
            GiveUpIfOrphaned("Check that it runs, and that --join and --tls match its own options.");
            await Task.WhenAny(session.Ended.Task, _draining.Task, Task.Delay(PollInterval));
        }

        worker.Tell(new WorkerActor.Drain());
        return await session.Ended.Task;
    }

    /// <summary>By default, a free port on the interface that leads to the coordinator, whose name may not exist yet.</summary>
    private async Task<NodeAddress?> FindOwnAddressAsync()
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
                await Task.Delay(PollInterval);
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
