using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

public sealed class WorkerFaultTests : CvTest
{
    [Fact]
    public async Task Two_workers_share_the_job_and_give_the_bytes_of_the_embedded_run()
    {
        var early = StartWorker(Address);
        await early.EventAsync("waiting-for-coordinator");
        var coordinator = StartCoordinator("--min-workers", "2");
        await coordinator.EventAsync("worker-joined");
        var late = StartWorker(Address);

        await FinishesCalmlyAsync(coordinator, early, late);
        Assert.Equal([true, true], Summary["workers"].AsArray().Select(worker => (int)worker["units"] > 0));
        Assert.Equal("", await early.Output);
    }

    [Fact]
    public async Task One_of_two_workers_is_killed()
    {
        var (coordinator, victim, survivor) =
            (StartCoordinator("--min-workers", "2"), StartWorker(Address), StartWorker(Address));
        var address = await WorkingAsync(victim);
        victim.Kill();

        await FinishesCalmlyAsync(coordinator, survivor);
        Assert.Contains(address, coordinator.Events("worker-lost").Select(lost => (string)lost["Worker"]));
        Assert.NotEqual(0, (int)Summary["units"]["retried"]);
    }

    [Fact]
    public async Task All_workers_are_killed_and_a_new_one_comes_at_an_old_ones_address()
    {
        string[] listen = ["--listen", $"127.0.0.1:{Machine.FreePort()}"];
        var (coordinator, first, second) =
            (StartCoordinator("--min-workers", "2"), StartWorker(Address, listen), StartWorker(Address));
        await WorkingAsync(first);
        first.Kill();
        second.Kill();
        await coordinator.EventAsync("waiting-for-workers", waiting => ((int)waiting["Ready"], (int)waiting["Wanted"]) == (0, 1));
        Assert.Matches("\"Level\":\"Warning\".*\"waiting-for-workers\"", coordinator.Log);

        await FinishesCalmlyAsync(coordinator, StartWorker(Address, listen));
    }

    [SkippableFact]
    public async Task A_frozen_worker_is_dropped_and_rejoins_without_fetching_the_data_again()
    {
        var (coordinator, worker) = (StartCoordinator(), StartWorker(Address));
        await WorkingAsync(worker);
        worker.Signal("STOP");
        await coordinator.EventAsync("worker-lost");
        worker.Signal("CONT");

        await FinishesCalmlyAsync(coordinator, worker);
        Assert.True(worker.Count("session-opened") >= 2, worker.Log);
        Assert.Equal(1, worker.Count("receiving-data"));
    }

    [SkippableFact]
    public async Task Sigterm_drains_a_worker_so_that_nothing_is_retried()
    {
        var (coordinator, leaving) = (StartCoordinator(), StartWorker(Address));
        await WorkingAsync(leaving);
        leaving.Signal("TERM");
        await leaving.ExitsWithAsync(143, "Drained");

        await FinishesCalmlyAsync(coordinator, StartWorker(Address));
        Assert.Equal((0, 0), (coordinator.Count("worker-lost"), (int)Summary["units"]["retried"]));
    }

    [SkippableFact]
    public async Task A_worker_and_then_the_coordinator_are_killed_during_the_transfer_of_the_data()
    {
        const int PartOfTheData = 200_000;
        using var relay = new Relay(Port) { Limit = PartOfTheData };
        async Task<RunningProcess> StartStalledWorkerAsync()
        {
            var worker = StartWorker($"{Relay.Host}:{Port}");
            await Wait.UntilAsync(() => relay.BytesToWorkers >= relay.Limit, () => $"the transfer to:\n{worker.Log}");
            await worker.EventAsync("receiving-data");
            Assert.Empty(worker.Events("slots-ready"));
            return worker;
        }

        var coordinator = StartCoordinator("--advertise", Relay.Host);
        (await StartStalledWorkerAsync()).Kill();
        await coordinator.EventAsync("worker-lost");

        relay.Limit = relay.BytesToWorkers + PartOfTheData;
        var second = await StartStalledWorkerAsync();
        coordinator.Kill();
        relay.Limit = long.MaxValue;

        await FinishesCalmlyAsync(StartCoordinator("--advertise", Relay.Host), second);
        Assert.True(second.Count("receiving-data") >= 2, second.Log);
    }

    [SkippableFact]
    public async Task A_network_partition_heals()
    {
        Machine.RequireRoot("nft");
        using var network = new TestNetwork(hosts: 2);
        var address = $"{TestNetwork.AddressOf(0)}:7400";
        var coordinator = Start(network.On(0, CvCommand(["--listen", address, "--slots", "0", "--insecure", .. Json])));
        var worker = Start(network.On(1, WorkerCommand(address, ["--insecure", .. Json])));
        Assert.StartsWith(TestNetwork.AddressOf(1), await WorkingAsync(worker));

        network.CutOff(1);
        Assert.Contains("silent", (string)(await coordinator.EventAsync("worker-lost"))["Reason"]);
        Assert.Contains("silent", (string)(await worker.EventAsync("coordinator-lost"))["Reason"]);
        network.Heal(1);

        await FinishesCalmlyAsync(coordinator, worker);
    }
}
