using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Workers whose heap is limited, as in a container, where .NET throws instead of being killed.</summary>
public sealed class MemoryFaultTests : ClusterTest
{
    private const int TooLittle = 48, EnoughForOneSlot = 128;

    // Beside the binaries, where one copy is kept however often the tests run.
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "large");
    private static readonly string[] Job =
        ["cv", Path.Combine(Folder, "data.csv"), "--formula", "y ~ ns(., df=4)", "--posterior", "full", "--folds", "5"];

    private static readonly byte[] Endless = TimedWaitRunner.Order(TimeSpan.FromHours(1), 0, []);

    private static readonly Lazy<string> Calm = new(() =>
    {
        Tool.Vgpencr("simulate", "additive", "--size", "400", "--rows", "1000", "--out", Job[1]).Succeeded();
        Tool.Vgpencr([.. Job, "--out", Path.Combine(Folder, "calm"), "--overwrite"]).Succeeded();
        return Path.Combine(Folder, "calm");
    });

    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    public MemoryFaultTests() => _ = Calm.Value;

    [Fact]
    public async Task A_worker_short_of_memory_retires_and_another_finishes_the_job()
    {
        var (coordinator, small) = (StartCoordinator("--min-workers", "2"), StartLimited(TooLittle, "--job-failed-exit-code", "3"));
        var large = StartWorker(_address);

        await coordinator.ExitsWithAsync(0);
        await small.ExitsWithAsync(1, "retires", "48 MB");
        await large.ExitsWithAsync(0);
        CvTest.AssertSameResults(Calm.Value, Out);
    }

    [Fact]
    public async Task A_worker_with_too_many_slots_sheds_some_and_finishes_the_job_alone()
    {
        var (coordinator, worker) = (StartCoordinator(), StartLimited(EnoughForOneSlot, "--slots", "6"));

        await worker.ExitsWithAsync(0);
        await coordinator.ExitsWithAsync(0);
        Assert.NotEmpty(coordinator.Events("slot-shed").Concat(worker.Events("slot-shed")));
        CvTest.AssertSameResults(Calm.Value, Out);
    }

    [Theory]
    [InlineData("", "goes on")]
    [InlineData(StartupHook.InInitialiser, "starts afresh")]
    public async Task A_worker_sheds_slots_when_memory_runs_out_on_a_thread_that_is_not_a_units(string where, string remedy)
    {
        if (where is not "" && OperatingSystem.IsWindows())
        {
            return;
        }

        // Until memory runs out each order would last an hour, so only a new session can finish the job.
        var (isBusy, hasRunOut) = (false, false);
        var job = new ScriptedJob(4, unit =>
        {
            var order = Volatile.Read(ref hasRunOut) ? ScriptedJob.Quick(unit) : Endless;
            Volatile.Write(ref isBusy, true);
            return order;
        });
        var address = new TaskCompletionSource<HostPort>();
        var run = RunAsync(job, Listening, address.SetResult);
        var worker = Start(WithTrigger(await address.Task, slots: 4));
        await Wait.UntilAsync(() => Volatile.Read(ref isBusy), () => $"an order after:\n{worker.Log}");

        Volatile.Write(ref hasRunOut, true);
        File.Move(Scratch.Write("next", where), Scratch["trigger"]);

        await run;
        await worker.ExitsWithAsync(0, remedy);
        Assert.Equal([4, 3], worker.Events("slots-ready").Select(ready => (int)ready["Slots"]));
        Assert.Equal(3, (int)Assert.Single(worker.Events("slot-shed"))["Slots"]);
    }

    [Fact]
    public async Task A_worker_that_keeps_running_out_outside_its_last_slot_retires()
    {
        var address = new TaskCompletionSource<HostPort>();
        var hasRetired = false;
        var job = new ScriptedJob(1, unit => Volatile.Read(ref hasRetired) ? ScriptedJob.Quick(unit) : Endless);
        var run = RunAsync(job, Listening, address.SetResult);
        var worker = Start(WithTrigger(await address.Task, slots: 1));
        for (var session = 1; session <= 3; session++)
        {
            await Wait.UntilAsync(() => worker.Count("slots-ready") == session, () => $"session {session} in:\n{worker.Log}");
            File.WriteAllText(Scratch["trigger"], "");
        }

        await worker.ExitsWithAsync(1, "retires", "128 MB that it may use ran out");
        Volatile.Write(ref hasRetired, true);
        StartWorker(await address.Task);
        await run;
    }

    [Fact]
    public async Task A_unit_that_no_worker_can_hold_ends_the_job_with_a_need_that_suffices()
    {
        var (coordinator, _) = (StartCoordinator(), StartLimited(TooLittle));
        await coordinator.ExitsWithAsync(1, "No worker can run unit", "48 MB that it may use ran out");

        var needed = int.Parse(Regex.Match(coordinator.Log, @"needs about (\d+) MB").Groups[1].Value, CultureInfo.InvariantCulture);
        var (resumed, _) = (StartCoordinator(), StartLimited(needed));
        await resumed.ExitsWithAsync(0);
        CvTest.AssertSameResults(Calm.Value, Out);
    }

    [Fact]
    public async Task A_unit_that_kills_each_worker_ends_the_job_after_five()
    {
        var ordered = new SemaphoreSlim(0);
        var job = new ScriptedJob(1, _ =>
        {
            ordered.Release();
            return Endless;
        });
        var address = new TaskCompletionSource<HostPort>();
        var run = RunAsync(job, Listening, address.SetResult);
        for (var deaths = 0; deaths < 5; deaths++)
        {
            Assert.False(run.IsCompleted);
            var worker = StartWorker(await address.Task);
            Assert.True(await ordered.WaitAsync(Wait.Patience));
            worker.Kill();
        }

        var stop = await Assert.ThrowsAsync<RunStoppedException>(() => run);
        Assert.Matches(@"Unit 0 \(wait, repeat 1\) was running on each of 5 workers that died.* needs about 128 MB", stop.Message);
    }

    private static ProcessStartInfo Limited(object coordinator, int megabytes, params string[] options)
    {
        var command = WorkerCommand(coordinator, [.. options, .. Json]);
        command.Environment["DOTNET_GCHeapHardLimit"] = $"0x{(long)megabytes << 20:X}";
        return command;
    }

    private ProcessStartInfo WithTrigger(HostPort coordinator, int slots)
    {
        var command = Limited(coordinator, EnoughForOneSlot, "--slots", $"{slots}");
        command.Environment["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;
        command.Environment[StartupHook.TriggerVariable] = Scratch["trigger"];
        return command;
    }

    private RunningProcess StartCoordinator(params string[] options) =>
        Start(Tool.StartInfo("vgpencr", [.. Job, "--out", Out, "--listen", _address, "--slots", "0", .. Json, .. options]));

    private RunningProcess StartLimited(int megabytes, params string[] options) => Start(Limited(_address, megabytes, options));
}
