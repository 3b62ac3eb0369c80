using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests;

public sealed class SlowNetworkTests : ClusterTest
{
    private readonly int _port = Machine.FreePort();

    private RunOptions BehindRelay =>
        Listening with { Listen = new NodeOptions().Bind(new HostPort("127.0.0.1", _port), Relay.Host) };

    [SkippableFact]
    public async Task A_worker_whose_heartbeats_queue_behind_the_data_is_kept()
    {
        using var relay = new Relay(_port) { BytesPerSecond = 120_000 };
        var job = new ScriptedJob(1, ScriptedJob.Quick);
        job.Input.Append<byte>(new byte[2_400_000]);
        RunningProcess worker = null;
        await RunAsync(job, BehindRelay, address => worker = StartWorker(address));

        await worker.ExitsWithAsync(0);
        Assert.Equal(1, worker.Count("session-opened"));
    }

    [SkippableFact]
    public async Task A_worker_that_still_fetches_the_data_when_the_job_ends_exits_as_done()
    {
        using var relay = new Relay(_port) { BytesPerSecond = 2_000_000 };

        // The embedded worker dawdles until the transfer is under way.
        var orders = new Dictionary<int, byte[]>();
        byte[] OrderFor(int id) =>
            orders[id] = orders.GetValueOrDefault(id)
                ?? TimedWaitRunner.Order(TimeSpan.FromSeconds(relay.BytesToWorkers < 500_000 ? 0.5 : 0), 0, []);
        var job = new ScriptedJob(200, OrderFor) { Input = new ByteStore(memoryMegabytes: 0) };
        job.Input.Append<byte>(new byte[50_000_000]);

        using var folder = OpenFolder();
        RunningProcess worker;
        await using (var runner = JobRunner.Start(BehindRelay with { Slots = 1 }))
        using (job.Input)
        {
            worker = StartWorker(await runner.AddressAsync());
            await runner.RunAsync(job, folder);
        }

        await worker.ExitsWithAsync(0);
        Assert.NotEmpty(worker.Events("receiving-data"));
        Assert.Equal(0, (int)(await worker.EventAsync("job-done"))["Units"]);
    }

    [SkippableFact]
    public async Task A_worker_whose_connection_opens_and_delivers_nothing_connects_anew()
    {
        // Only the coordinator's handshake gets through.
        using var relay = new Relay(_port) { Limit = 1 };
        var job = new ScriptedJob(1, ScriptedJob.Quick);
        using var folder = OpenFolder();
        RunningProcess worker;
        await using (var runner = JobRunner.Start(BehindRelay))
        {
            worker = StartWorker(await runner.AddressAsync());
            await worker.EventAsync("coordinator-not-answering");
            relay.Limit = long.MaxValue;
            await runner.RunAsync(job, folder);
        }

        await worker.ExitsWithAsync(0);
        Assert.True(worker.Count("waiting-for-coordinator") > 1, worker.Log);
    }

    [Fact]
    public async Task A_worker_that_misspells_the_coordinators_host_is_told_so()
    {
        await using var runner = JobRunner.Start(BehindRelay);
        await runner.AddressAsync();

        var worker = StartWorker($"127.0.0.1:{_port}");
        await worker.EventAsync("coordinator-not-answering");
        Assert.Contains("Spell --join", worker.Log);
    }
}
