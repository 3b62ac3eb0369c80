using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Simulated jobs, with the coordinator in the test's process and workers in their own.</summary>
public sealed class JobRunnerTests : ClusterTest
{
    [Fact]
    public async Task The_embedded_worker_runs_every_unit_once_and_is_sent_nothing()
    {
        using var input = new ByteStore();
        input.Append<byte>(new byte[1000]);
        var record = await RunAsync(new TimedWaitsJob(input, units: 50, TimeSpan.FromMilliseconds(1), resultBytes: 100));

        Assert.Equal((50, 50, 0, 0), (record.Total, record.Computed, record.Resumed, record.Retried));
        Assert.Equal(Enumerable.Range(0, 50), record.Units.Select(unit => unit.Id));
        Assert.All(record.Units, unit => Assert.InRange(unit.StartedAt, double.Epsilon, unit.FinishedAt));
        var worker = Assert.Single(record.Workers);
        Assert.Equal(("embedded", 2, 50, 0L), (worker.Address, worker.Slots, worker.Units, worker.BytesSent));
    }

    [Fact]
    public async Task Orders_and_results_of_many_megabytes_cross_the_network()
    {
        var content = new byte[5_000_000];
        new Random(1).NextBytes(content);
        int[] sizes = [0, 119_988, 119_989, 128_000, 240_000, content.Length];
        var job = new ScriptedJob(12, id =>
            TimedWaitRunner.Order(TimeSpan.Zero, sizes[id / 2] + 12, content.AsSpan(0, sizes[id % 6])));
        RunningProcess worker = null;
        var record = await RunAsync(job, Listening, address => worker = StartWorker(address, "--slots", "2"));

        Assert.Equal((12, 0), (job.Accepted.Count, record.Retried));
        await worker.ExitsWithAsync(0);
    }

    [Fact]
    public async Task A_dataset_of_500_megabytes_reaches_a_worker_intact_and_once()
    {
        const long Size = 500_000_001;
        using var input = new ByteStore(memoryMegabytes: 1);
        var (block, random) = (new byte[1_000_000], new Random(2));
        while (input.Length < Size)
        {
            random.NextBytes(block);
            input.Append<byte>(block.AsSpan(0, (int)Math.Min(block.Length, Size - input.Length)));
        }

        // The worker compares hashes before it takes a unit.
        RunningProcess worker = null;
        var record = await RunAsync(new ScriptedJob(3, ScriptedJob.Quick) { Input = input }, Listening, address =>
            worker = StartWorker(address));

        Assert.Equal(Size + (3 * ScriptedJob.Quick(0).Length), Assert.Single(record.Workers).BytesSent);
        await worker.ExitsWithAsync(0);
        Assert.Equal(3, (int)(await worker.EventAsync("job-done"))["Units"]);
    }

    [Fact]
    public async Task A_unit_that_fails_three_times_fails_the_job_with_its_cause_and_ends_the_workers()
    {
        var orders = 0;
        var job = new ScriptedJob(1, _ => TimedWaitRunner.Order(TimeSpan.Zero, resultBytes: -++orders, []));
        RunningProcess worker = null;
        var failure = await Assert.ThrowsAsync<RunStoppedException>(() =>
            RunAsync(job, Listening, address => worker = StartWorker(address)));

        Assert.Equal((3, ExitCodes.Failed), (orders, failure.ExitCode));
        Assert.Matches(@"Unit 0 \(wait, repeat 1\) failed 3 times.*OverflowException", failure.Message);
        await worker.ExitsWithAsync(1, "The job failed");
    }

    [Fact]
    public async Task A_unit_that_fails_twice_still_counts()
    {
        var orders = 0;
        var job = new ScriptedJob(1, id => ++orders <= 2 ? TimedWaitRunner.Order(TimeSpan.Zero, -1, []) : ScriptedJob.Quick(id));
        var record = await RunAsync(job);

        Assert.Equal((3, 1), (record.Units[0].Attempts, record.Retried));
    }

    [Fact]
    public async Task Bad_input_in_a_unit_is_not_retried()
    {
        var orders = 0;
        var job = new ScriptedJob(1, _ => TimedWaitRunner.Order(TimeSpan.FromSeconds(-++orders), 0, []));

        Assert.Equal(
            "A simulated unit cannot take -1 seconds.", (await Assert.ThrowsAsync<InputException>(() => RunAsync(job))).Message);
        Assert.Equal(1, orders);
    }

    [Fact]
    public async Task A_stopped_job_resumes_in_the_order_of_its_dependencies_and_a_finished_one_needs_no_workers()
    {
        var stopped = new ScriptedJob(10, ScriptedJob.Quick)
        {
            IsChain = true,
            OnAccept = id => _ = id == 6 ? throw new InputException("Rejected.") : 0,
        };
        await Assert.ThrowsAsync<InputException>(() => RunAsync(stopped));

        var resumed = new ScriptedJob(10, ScriptedJob.Quick) { IsChain = true };
        var record = await RunAsync(resumed);
        Assert.Equal((6, 4), (record.Resumed, record.Computed));
        Assert.Equal(Enumerable.Range(0, 10), resumed.Accepted);

        var again = await RunAsync(new ScriptedJob(10, ScriptedJob.Quick) { IsChain = true }, Listening);
        Assert.Equal((10, 0), (again.Resumed, again.Computed));
    }

    [Fact]
    public async Task A_straggler_is_run_twice_and_the_slow_copy_is_cancelled()
    {
        var orders = 0;
        var job = new ScriptedJob(4, id =>
            id == 0 && ++orders == 1 ? TimedWaitRunner.Order(TimeSpan.FromDays(1), 0, []) : ScriptedJob.Quick(id));
        RunningProcess worker = null;
        var record = await RunAsync(job, Listening with { Slots = 1, MinWorkers = 1 }, address => worker = StartWorker(address));

        Assert.Equal(2, record.Units[0].Attempts);
        await worker.ExitsWithAsync(0);
    }

    [Fact]
    public async Task A_unit_may_take_longer_than_the_silence_that_ends_a_session()
    {
        var job = new ScriptedJob(1, _ => TimedWaitRunner.Order((Session.SilenceLimit + 3) * Session.HeartbeatInterval, 0, []));
        RunningProcess worker = null;
        var record = await RunAsync(job, Listening, address => worker = StartWorker(address));

        await worker.ExitsWithAsync(0);
        Assert.Equal((0, 1), (record.Retried, worker.Count("session-opened")));
    }

    [Fact]
    public async Task With_no_workers_the_run_stops_after_the_timeout()
    {
        var options = Listening with { WorkerTimeout = TimeSpan.FromSeconds(1) };
        var failure = await Assert.ThrowsAsync<RunStoppedException>(() =>
            RunAsync(new ScriptedJob(1, ScriptedJob.Quick), options));

        Assert.Contains("--worker-timeout", failure.Message);
    }

    [Fact]
    public async Task A_run_without_listen_has_no_address_for_a_worker_to_join()
    {
        await using var runner = JobRunner.Start(new RunOptions());

        Assert.Equal(new HostPort("", 0), await runner.AddressAsync());
    }
}
