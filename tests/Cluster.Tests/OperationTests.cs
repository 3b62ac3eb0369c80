using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Options, probes, logs and limits, as an operator meets them.</summary>
public sealed class OperationTests : ClusterTest
{
    private string[] SmallJob => ["cv", Repository.Reference("additive.csv"), "--formula", "y ~ z1 + z2 + z3", "--out", Out];

    [Fact]
    public async Task Probes_and_metrics_follow_the_run_and_json_logs_hold_nothing_else()
    {
        var (address, own, workers) = (Loopback(), Loopback(), Loopback());
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<HttpStatusCode> ProbeAsync(string at, string path) => (await http.GetAsync($"http://{at}/{path}")).StatusCode;

        var worker = StartWorker(address, "--metrics", workers, "--slots", "3", "--log-level", "debug");
        await worker.EventAsync("waiting-for-coordinator");
        Assert.Equal(HttpStatusCode.OK, await ProbeAsync(workers, "healthz"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await ProbeAsync(workers, "readyz"));
        Assert.Equal(HttpStatusCode.NotFound, await ProbeAsync(workers, "other"));

        var coordinator = Start(Tool.StartInfo(
            "vgpencr",
            [.. SmallJob, "--listen", address, "--slots", "0", "--min-workers", "2", "--metrics", own, "--log-format", "json"]));
        await coordinator.EventAsync("worker-joined");
        await Wait.UntilAsync(() =>
            http.GetStringAsync($"http://{own}/metrics").Result.Contains("\nvgpencr_slots 3\n"), () => "3 slots");
        Assert.Equal(HttpStatusCode.OK, await ProbeAsync(own, "readyz"));
        Assert.Equal(HttpStatusCode.OK, await ProbeAsync(workers, "readyz"));
        Assert.Contains(
            "# TYPE vgpencr_units_computed_total counter\nvgpencr_units_computed_total 0\n",
            await http.GetStringAsync($"http://{own}/metrics"));

        StartWorker(address);
        await coordinator.ExitsWithAsync(0);
        await worker.EventAsync("job-done");
        Assert.Contains("Cluster Node", worker.Log);
        Assert.Equal("", await worker.Output);
        Assert.All((coordinator.Log + "\n" + worker.Log).Split('\n'), line =>
            Assert.NotNull(JsonNode.Parse(line)["RenderedMessage"]));
    }

    [SkippableTheory]
    [InlineData("localhost")]
    [InlineData("[::1]")]
    public async Task Metrics_answer_under_any_name_and_in_spite_of_a_client_that_says_nothing(string host)
    {
        Skip.If(host[0] == '[' && !Machine.HasIPv6Loopback, "This machine has no ::1.");
        var port = Machine.FreePort();
        await StartWorker(Loopback(), "--metrics", $"{host}:{port}").EventAsync("waiting-for-coordinator");
        using var silent = new TcpClient(host.Trim('[', ']'), port);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://{host}:{port}") };

        Assert.Equal("OK\n", await http.GetStringAsync("healthz?verbose"));
        http.DefaultRequestHeaders.Host = "pod.example.org";
        Assert.Contains("\nvgpencr_worker_slots 0\n", await http.GetStringAsync("metrics"));
    }

    [SkippableFact]
    public async Task A_coordinator_whose_name_is_gone_counts_as_a_failed_job_and_one_that_is_silent_does_not()
    {
        string[] options = ["--coordinator-timeout", "3", "--job-failed-exit-code", "3", "--insecure"];
        var silence = StartWorker(Loopback(), options);
        Machine.RequireRoot();
        var onlyFiles = Scratch.Write("nsswitch.conf", "hosts: files\n");
        var nameless = Start(WorkerCommand("vgpencr-coordinator:7400", options)
            .Under("unshare", "--net", "--mount", "sh", "-ec", "mount --bind \"$0\" /etc/nsswitch.conf; exec \"$@\"", onlyFiles));

        await silence.ExitsWithAsync(1, "No word from a coordinator");
        await nameless.ExitsWithAsync(3, "No word from a coordinator");
    }

    [Fact]
    public async Task Json_progress_runs_from_the_journalled_units_to_all_however_short_the_job()
    {
        Tool.Vgpencr(SmallJob).Succeeded();
        var total = JournalProbe.Units(Out);
        JournalProbe.Query(Out, "DELETE FROM units WHERE sequence > 3");
        var run = Start(Tool.StartInfo("vgpencr", [.. SmallJob, .. Json]));
        await run.ExitsWithAsync(0);

        var progress = run.Events("progress").ConvertAll(line => (Done: (int)line["Done"], Total: (int)line["Total"]));
        Assert.Equal(3, (int)Assert.Single(run.Events("resumed"))["Resumed"]);
        Assert.Equal([(3, total), (total, total)], [progress[0], progress[^1]]);
        Assert.Equal(progress.Order(), progress);
        Assert.All(run.Log.Split('\n'), line => Assert.Equal(
            ["Timestamp", "Level", "MessageTemplate", "RenderedMessage"], JsonNode.Parse(line).AsObject().Select(key => key.Key).Take(4)));
    }

    [Fact]
    public void Every_log_code_is_documented()
    {
        var documented = File.ReadAllText(Repository.File("docs/cluster/machines.md"));
        var codes = Directory.EnumerateFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), "\\b(?:Coded|Log)\\(\"([^\"]+)\"\\)"))
            .Select(match => match.Groups[1].Value).ToList();

        Assert.Contains("worker-lost", codes);
        Assert.All(codes, code => Assert.Contains($"| `{code}` |", documented));
    }

    [Fact]
    public async Task A_screened_job_on_genotypes_gives_the_same_bytes_on_two_workers()
    {
        var people = Repository.File("tests/Cli.Tests/Samples/people");
        string[] job =
        [
            "cv", people + ".raw", "--formula", "PHENOTYPE ~ keep(SEX) + cols('null_?', 'causal_?')", "--genotypes", people,
            "--posterior", "screened", "--nested", "--inner-folds", "3", "--segments", "2", "--repeats", "3", "--out",
        ];
        Tool.Vgpencr([.. job, Scratch["embedded"]]).Succeeded();

        var address = Loopback();
        var workers = new[] { StartWorker(address), StartWorker(address) };
        Tool.Vgpencr([.. job, Out, "--listen", address, "--slots", "0", "--min-workers", "2"]).Succeeded();
        await Task.WhenAll(workers.Select(worker => worker.ExitsWithAsync(0)));

        CvTest.AssertSameResults(Scratch["embedded"], Out);
    }

    [Fact]
    public async Task A_job_with_5000_groups_runs_on_a_worker_with_results_beyond_a_frame()
    {
        Tool.Vgpencr("simulate", "additive", "--size", "5000", "--rows", "40", "--out", Scratch["wide.csv"]).Succeeded();
        string[] job = ["cv", Scratch["wide.csv"], "--formula", "y ~ .", "--folds", "2", "--lambdas", "30", "--posterior", "full", "--out"];
        Tool.Vgpencr([.. job, Scratch["embedded"]]).Succeeded();

        var address = Loopback();
        var worker = StartWorker(address);
        Tool.Vgpencr([.. job, Out, "--listen", address, "--slots", "0"]).Succeeded();
        await worker.ExitsWithAsync(0);

        CvTest.AssertSameResults(Scratch["embedded"], Out);
        Assert.Equal(5001, File.ReadLines(Path.Combine(Out, "selection.csv")).Count());
        Assert.NotEqual(0, JournalProbe.Units(Out, "length(result) > 128000"));
    }

    [Fact]
    public async Task A_worker_that_waits_for_a_finished_job_is_dismissed_by_the_same_command()
    {
        Assert.Equal("", Tool.Vgpencr([.. SmallJob, "--quiet"]).Succeeded().Errors);
        var address = Loopback();
        var worker = StartWorker(address);
        await worker.EventAsync("waiting-for-coordinator");

        // The coordinator answers latecomers for two seconds only, which a starved worker can miss.
        for (var tries = 0; tries < 5 && !worker.HasExited; tries++)
        {
            Tool.Vgpencr([.. SmallJob, "--listen", address, "--slots", "0"]).Succeeded();
        }

        await worker.ExitsWithAsync(0);
        Assert.Equal(0, (int)(await worker.EventAsync("job-done"))["Units"]);
    }

    [Theory]
    [InlineData("--slots 0", "--slots 0 needs --listen")]
    [InlineData("--min-workers 2", "--min-workers needs --listen")]
    [InlineData("--listen 7400", "--listen must be HOST:PORT")]
    [InlineData("--metrics 127.0.0.1:70000", "--metrics must be HOST:PORT")]
    public void A_bad_cluster_option_is_refused_by_name(string options, string words) =>
        Tool.Vgpencr([.. SmallJob, .. options.Split(' ')]).Refused(words);

    [SkippableFact]
    public void Neither_program_goes_beyond_loopback_unprotected()
    {
        using var network = new TestNetwork(hosts: 1);
        var address = $"{TestNetwork.AddressOf(0)}:7400";

        Tool.Run(network.On(0, Tool.StartInfo("vgpencr", [.. SmallJob, "--listen", address])))
            .Refused("--listen", "--tls", "--insecure");
        Tool.Run(network.On(0, WorkerCommand(address))).Refused("--join", "--tls", "--insecure");
    }

    [Theory]
    [InlineData(8, 16_384, 100, 8)]
    [InlineData(8, 1024, 200, 3)]
    [InlineData(8, 512, 4000, 1)]
    public void Slots_follow_the_cores_and_the_memory(int cores, long megabytes, long megabytesPerSlot, int slots) =>
        Assert.Equal(slots, SlotCount.Within(cores, megabytes << 20, megabytesPerSlot << 20, inputBytes: 10L << 30));

    [Theory]
    [InlineData("0x100000000", 3)]
    [InlineData("0x8000000", 1)]
    public async Task A_worker_takes_its_slots_from_the_limits_that_the_runtime_reports(string heapBytes, int slots)
    {
        // The runtime fills in the same two limits from a container's.
        RunningProcess worker = null;
        await RunAsync(new ScriptedJob(1, ScriptedJob.Quick), Listening, address =>
        {
            var command = Tool.StartInfo("vgpencr-worker", ["--join", $"{address}"]);
            (command.Environment["DOTNET_PROCESSOR_COUNT"], command.Environment["DOTNET_GCHeapHardLimit"]) = ("3", heapBytes);
            worker = Start(command);
        });

        await worker.ExitsWithAsync(0, $"Working with {slots} slot");
    }

    private static string Loopback() => $"127.0.0.1:{Machine.FreePort()}";
}
