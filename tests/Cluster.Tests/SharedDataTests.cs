using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Worker processes read a tall table in parts.</summary>
public sealed class SharedDataTests : ClusterTest
{
    // Beside the binaries, where one copy is kept however often the tests run.
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "tall");
    private static readonly string Parts = Path.Combine(Folder, "parts");
    private static readonly string[] Options = ["--formula", "y ~ ns(., df=10)", "--repeats", "3"];

    private static readonly Lazy<string> Calm = new(() =>
    {
        TallTable.Simulate(Parts, covariates: 8, parts: 6, rowsEach: 20_000);
        Tool.Vgpencr(["cv", Parts, .. Options, "--out", Path.Combine(Folder, "calm"), "--overwrite"]).Succeeded();
        return Path.Combine(Folder, "calm");
    });

    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    public SharedDataTests() => _ = Calm.Value;

    [Fact]
    public void The_results_are_those_of_the_same_rows_in_one_file_but_for_rounding()
    {
        File.WriteAllLines(Scratch["whole.csv"],
            Directory.GetFiles(Parts).Order().SelectMany((part, index) => File.ReadLines(part).Skip(Math.Sign(index))));
        var run = Tool.Vgpencr(["cv", Scratch["whole.csv"], .. Options, "--out", Out, "--shared-data"]).Succeeded();

        Assert.Contains("the coordinator reads the table itself: the table is one file", run.Errors);
        foreach (var (file, column) in new[] { ("cv_curve.csv", "error"), ("cv_curve.csv", "se") })
        {
            Assert.Equal(
                ResultCells.Column(Out, file, column), ResultCells.Column(Calm.Value, file, column), (expected, actual) =>
                    Math.Abs(expected - actual) < 1e-8);
        }

        double[] HeldOut(string folder) => [.. Regex.Matches(
            JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "model.json")))["held_out_errors"].ToJsonString(), @"-?\d[\d.E+-]*")
            .Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];
        Assert.Equal(HeldOut(Out), HeldOut(Calm.Value), (expected, actual) => Math.Abs(expected - actual) < 1e-4);
    }

    [Fact]
    public async Task A_worker_and_then_the_coordinator_are_killed_while_reading_and_nothing_is_lost()
    {
        var (coordinator, doomed, survivor) = (StartCoordinator(Parts, "--min-workers", "2"), StartReader(), StartReader());
        var address = await doomed.WorkerAddressAsync();
        await Wait.UntilAsync(() => Read($"worker = '{address}'") > 0, () => doomed.Log);
        doomed.Kill();
        await coordinator.EventAsync("worker-lost");
        coordinator.Kill();
        var journalled = Read();
        Assert.InRange(journalled, 1, JournalProbe.Units(Calm.Value, file: JournalFile.ReadingName) - 1);

        var resumed = StartCoordinator(Parts);
        await FinishesCalmlyAsync(resumed, survivor);
        Assert.Equal(journalled, (int)resumed.Events("resumed").Single()["Resumed"]);
        Assert.Equal(0, Read("worker = 'embedded'"));
    }

    [Fact]
    public async Task A_run_whose_fits_have_begun_resumes_without_reading_again()
    {
        Directory.CreateDirectory(Out);
        Array.ForEach(
            [JournalFile.Name, JournalFile.ReadingName], name => File.Copy(Path.Combine(Calm.Value, name), Path.Combine(Out, name)));

        // No worker is there to read.
        var coordinator = StartCoordinator(Parts, "--worker-timeout", "1");
        await FinishesCalmlyAsync(coordinator);
        Assert.Equal(2, coordinator.Count("resumed"));
    }

    [Fact]
    public async Task A_new_worker_sums_a_batch_again_whose_first_slices_a_lost_one_sent()
    {
        Directory.CreateDirectory(Out);
        File.Copy(Path.Combine(Calm.Value, JournalFile.ReadingName), Path.Combine(Out, JournalFile.ReadingName));
        JournalProbe.Query(Out, "DELETE FROM units WHERE sequence > (SELECT max(sequence) - 3 FROM units)", JournalFile.ReadingName);

        var coordinator = StartCoordinator(Parts);
        await FinishesCalmlyAsync(coordinator, StartReader());
        Assert.Equal((3, 0), (Read("worker <> 'embedded'"), coordinator.Count("unit-retried")));
    }

    [Fact]
    public async Task A_worker_that_may_not_read_a_part_says_so_and_still_fits()
    {
        var coordinator = StartCoordinator(Parts);
        var (rootless, outside) = (StartWorker(_address), StartWorker(_address, "--data-root", Scratch.Root));
        Assert.Contains("no --data-root", (string)(await rootless.EventAsync("unit-returned"))["Cause"]);
        Assert.Contains("outside its --data-root", (string)(await outside.EventAsync("unit-returned"))["Cause"]);
        Assert.Equal(0, Read());

        var reader = StartReader();
        await FinishesCalmlyAsync(coordinator, reader, rootless, outside);
        Assert.Equal(Read(), Read($"worker = '{await reader.WorkerAddressAsync()}'"));
    }

    [Theory]
    [InlineData(true, "another version of")]
    [InlineData(false, "cannot see")]
    public async Task A_part_that_differs_for_the_worker_is_not_read(bool isEdited, string words)
    {
        var copy = Directory.CreateDirectory(Scratch["parts"]).FullName;
        Array.ForEach(Directory.GetFiles(Parts), part => File.Copy(part, Path.Combine(copy, Path.GetFileName(part))));
        var coordinator = StartCoordinator(copy, "--worker-timeout", "15");
        await coordinator.EventAsync("waiting-for-workers");

        // One digit in the middle, under the same length and time.
        var path = Path.Combine(copy, "part-3.csv");
        var (bytes, written) = (File.ReadAllBytes(path), File.GetLastWriteTimeUtc(path));
        bytes[Array.IndexOf(bytes, (byte)'4', bytes.Length / 2)]++;
        File.Delete(path);
        if (isEdited)
        {
            File.WriteAllBytes(path, bytes);
            File.SetLastWriteTimeUtc(path, written);
        }

        var worker = StartWorker(_address, "--data-root", copy);
        await coordinator.ExitsWithAsync(1, "--worker-timeout", words, "part-3.csv");
        Assert.Contains(words, (string)(await worker.EventAsync("unit-returned"))["Cause"]);
        Assert.False(File.Exists(Path.Combine(Out, "model.json")));
    }

    [SkippableFact]
    public async Task A_worker_with_a_full_disk_retires_with_its_own_exit_code()
    {
        Machine.RequireRoot();
        var (coordinator, full) = (StartCoordinator(Parts), Directory.CreateDirectory(Scratch["full"]).FullName);
        var command = WorkerCommand(_address, ["--data-root", Parts, "--job-failed-exit-code", "3", .. Json]);
        command.Environment["TMPDIR"] = full;

        await Start(command.Under("unshare", "--mount", "sh", "-ec", "mount -t tmpfs -o size=64k full \"$TMPDIR\"; exec \"$@\"", "sh"))
            .ExitsWithAsync(1, "retires", "No space left", "TMPDIR");
        await FinishesCalmlyAsync(coordinator, StartReader());
    }

    [Fact]
    public async Task Without_shared_data_the_coordinator_reads_and_the_bytes_are_the_same()
    {
        var coordinator = Start(Tool.StartInfo("vgpencr", ["cv", Parts, .. Options, "--out", Out, "--listen", _address, "--slots", "0"]));
        await FinishesCalmlyAsync(coordinator, StartReader());
        Assert.Equal((Read(), 0), (Read("worker = 'embedded'"), JournalProbe.Units(Out, "worker = 'embedded'")));
    }

    [Fact]
    public async Task A_worker_refuses_a_gzip_part_that_broke_off()
    {
        var copy = Directory.CreateDirectory(Scratch["parts"]).FullName;
        foreach (var name in (string[])["part-1.csv", "part-2.csv"])
        {
            using var packed = new GZipStream(File.Create(Path.Combine(copy, name + ".gz")), CompressionLevel.Fastest);
            packed.Write(File.ReadAllBytes(Path.Combine(Parts, name)));
        }

        var cut = Path.Combine(copy, "part-2.csv.gz");
        File.WriteAllBytes(cut, File.ReadAllBytes(cut)[..^4]);
        var worker = StartWorker(_address, "--data-root", copy, "--job-failed-exit-code", "3");
        await StartCoordinator(copy).ExitsWithAsync(2, "parts/part-2.csv.gz is a damaged or incomplete gzip file");
        await worker.ExitsWithAsync(3, "The job failed");
    }

    private RunningProcess StartCoordinator(string data, params string[] options) => Start(Tool.StartInfo(
        "vgpencr", ["cv", data, .. Options, "--out", Out, "--listen", _address, "--slots", "0", "--shared-data", .. Json, .. options]));

    private RunningProcess StartReader() => StartWorker(_address, "--data-root", Folder);

    private int Read(string condition = "1") => JournalProbe.Units(Out, condition, JournalFile.ReadingName);

    private async Task FinishesCalmlyAsync(params RunningProcess[] processes)
    {
        await Task.WhenAll(processes.Select(process => process.ExitsWithAsync(0)));
        CvTest.AssertSameResults(Calm.Value, Out);
    }
}
