using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>A response with a link, whose rows each worker makes from a table in parts.</summary>
public sealed class SharedRowsTests : ClusterTest
{
    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    private string Parts => Scratch["parts"];

    private string Calm => Scratch["calm"];

    private string[] Logistic => ["cv", Parts, "--family", "binomial", "--formula", "y ~ ns(a, df=3) + b + c", "--lambdas", "20"];

    /// <summary>The map lies outside the workers' root.</summary>
    [Theory]
    [InlineData("binomial", "y ~ keep(c) + ns(a, df=3) + g * poly(b, 2) + cut(a, c(0, 0.5, 1)) + site + same", "--prior adaptive "
        + "--weights w --partition blocks --repeats 3 --nested --inner-folds 3 --save-predictions")]
    [InlineData("binomial", "cbind(count, w / 7) ~ a + b + factor(code)", "--missing indicator --save-predictions")]
    [InlineData("poisson", "count ~ a + b + c + log(w) + offset(log(time))", "--fold-by subject --groups MAP --save-predictions")]
    [InlineData("cox", "Surv(time, status) ~ bs(a, df=4) + b + factor(code)", "--event died --stratify g --partition blocks --repeats 2")]
    [InlineData("cox", "Surv(time * a / 2, time, status) ~ b + c + strata(g, code) + cluster(subject)", "--event died --save-predictions")]
    public async Task The_results_and_the_warnings_are_those_of_one_process(string family, string formula, string options)
    {
        WriteParts(rowsEach: 1500);
        File.WriteAllText(Scratch["map.csv"], "column,group,weight\na,pair,2\nb,pair,2\ntime,idle,1\n");
        string[] job =
        [
            "cv", Parts, "--family", family, "--formula", formula, "--folds", "4", "--lambdas", "12",
            .. options.Split(' ').Select(word => word == "MAP" ? Scratch["map.csv"] : word),
        ];
        var (coordinator, worker) = (StartCoordinator(job), StartReader());
        Tool.Vgpencr([.. job, "--out", Calm]).Succeeded();

        await FinishesCalmlyAsync(coordinator, worker);
        Assert.InRange(Summary(Out)["warnings"].AsArray().Count, 2, 20);
        Assert.Equal((0, 1), (coordinator.Count("reading-parts"), worker.Count("reading-parts")));
        Assert.InRange((long)worker.Events("receiving-data").Single()["Bytes"], 1, 5000);
    }

    [Fact]
    public async Task Workers_killed_while_reading_and_in_the_pass_and_then_the_coordinator_leave_the_calm_bytes()
    {
        WriteParts(rowsEach: 5000);
        string[] job = [.. Logistic, "--partition", "blocks", "--repeats", "30"];
        var (coordinator, first) = (StartCoordinator(job), StartReader());
        await first.EventAsync("reading-parts");
        first.Kill();

        // The fit on all rows comes first, and then a hundred units of the pass.
        var second = StartReader();
        await Wait.UntilAsync(() => JournalProbe.Units(Out) >= 2, () => second.Log);
        second.Kill();
        var survivor = StartReader();
        await Wait.UntilAsync(() => (long)JournalProbe.Query(Out, "SELECT count(DISTINCT worker) FROM units") == 2, () => survivor.Log);
        coordinator.Kill();
        var journalled = JournalProbe.Units(Out);

        var resumed = StartCoordinator(job);
        Tool.Vgpencr([.. job, "--out", Calm]).Succeeded();
        await FinishesCalmlyAsync(resumed, survivor);
        Assert.InRange(journalled, 2, JournalProbe.Units(Calm) - 1);
        Assert.Equal((journalled, 1), ((int)Summary(Out)["units"]["resumed"], survivor.Count("reading-parts")));
    }

    [Fact]
    public async Task A_stored_journal_resumes_on_a_slot_that_reads_once_and_then_needs_neither_a_worker_nor_the_flag()
    {
        File.Copy(Repository.Reference("responses.csv"), Path.Combine(Directory.CreateDirectory(Parts).FullName, "part.csv"));
        foreach (var folder in (string[])[Out, Calm])
        {
            Directory.CreateDirectory(folder);
            File.Copy(Repository.File("tests/Cluster.Tests/Samples/format-3-blocks.db"), Path.Combine(folder, JournalFile.Name));
        }

        string[] job =
        [
            "cv", Parts, "--family", "poisson", "--formula", "count ~ x1 + x2 + offset(o)", "--partition", "blocks", "--folds", "3",
            "--lambdas", "5", "--repeats", "3",
        ];
        var (stored, coordinator) = (JournalProbe.Units(Out), StartCoordinator(job, slots: 1));
        Tool.Vgpencr([.. job, "--out", Calm]).Succeeded();

        await FinishesCalmlyAsync(coordinator);
        Assert.Equal((stored, 1), ((int)Summary(Out)["units"]["resumed"], coordinator.Count("reading-parts")));
        await FinishesCalmlyAsync(StartCoordinator([.. job, "--worker-timeout", "1"]));
        Tool.Vgpencr([.. job, "--out", Out]).Succeeded();
        Assert.Equal(0, (int)Summary(Out)["units"]["computed"]);
    }

    [Fact]
    public async Task A_worker_that_may_not_read_the_parts_says_so_and_is_given_no_more()
    {
        WriteParts(rowsEach: 500);
        string[] job = [.. Logistic, "--repeats", "10"];
        var (coordinator, outside) = (StartCoordinator(job), StartWorker(_address, "--data-root", AppContext.BaseDirectory));
        Assert.Contains("outside its --data-root", (string)(await outside.EventAsync("unit-returned"))["Cause"]);

        var reader = StartReader();
        Tool.Vgpencr([.. job, "--out", Calm]).Succeeded();
        await FinishesCalmlyAsync(coordinator, reader, outside);
        Assert.Equal(0, outside.Count("reading-parts"));
        Assert.InRange(JournalProbe.Units(Out, "attempts > 1"), 0, 10);
    }

    [Fact]
    public async Task A_bad_value_is_refused_in_the_words_of_one_process()
    {
        WriteParts(rowsEach: 500);
        var path = Path.Combine(Parts, "site=south", "part-2.csv");
        File.WriteAllLines(path, File.ReadAllLines(path).Select((line, index) => index == 7 ? "-3" + line[line.IndexOf(',')..] : line));
        string[] job = ["cv", Parts, "--family", "poisson", "--formula", "count ~ a + b"];
        var (coordinator, worker) = (StartCoordinator(job), StartReader("--job-failed-exit-code", "3"));
        var alone = Start(Tool.StartInfo("vgpencr", [.. job, "--out", Calm, .. Json]));

        await Task.WhenAll(alone.ExitsWithAsync(2), coordinator.ExitsWithAsync(2, "part-2.csv", "row 7"), worker.ExitsWithAsync(3));
        Assert.Equal($"{alone.Events("bad-response").Single()["Reason"]}", $"{coordinator.Events("bad-response").Single()["Reason"]}");
        Assert.NotEqual(0, coordinator.Count("doubtful-parts"));
    }

    [Fact]
    public void A_worker_declines_a_changed_part_until_it_is_restored_and_any_order_for_other_rows()
    {
        WriteParts(rowsEach: 500);
        var (recipe, path) = (Recipe(), Path.Combine(Parts, "site=south", "part-2.csv"));
        var original = File.ReadAllText(path);
        File.WriteAllText(path, original.Replace('4', '5'));
        using var closing = new CancellationTokenSource();
        var runner = Load(recipe, closing.Token);

        Assert.Contains($"another version of {path}", Assert.Throws<UnitDeclinedException>(() => Ask(runner, hash: null)).Message);
        File.WriteAllText(path, original);
        Assert.NotNull(Ask(runner, Ask(runner, hash: null).Summary.Hash));
        Assert.Contains("other rows", Assert.Throws<UnitDeclinedException>(() => Ask(runner, hash: "0")).Message);
        closing.Cancel();
    }

    [Fact]
    public void A_worker_opens_no_file_but_the_pinned_parts()
    {
        WriteParts(rowsEach: 500);
        File.WriteAllText(Scratch["map.csv"], "column,group\na,pair\nb,pair\n");
        var recipe = Recipe();
        using var closing = new CancellationTokenSource();
        RowsReport Follow(FrameOptions frame) => Ask(Load(recipe with { Frame = frame }, closing.Token), hash: null);
        var hash = Follow(recipe.Frame).Summary.Hash;

        File.Copy(Path.Combine(Parts, "site=south", "part-2.csv"), Path.Combine(Parts, "site=south", "part-9.csv"));
        Assert.Equal(hash, Follow(recipe.Frame with { Table = new() { MatrixPath = Scratch["map.csv"] } }).Summary.Hash);
        Assert.Contains("empty", $"{Follow(recipe.Frame with { GroupMapPath = Scratch["map.csv"] }).Refusal.Text}");
        closing.Cancel();
    }

    /// <summary>Results would silently lack a member that the design's way from a worker does not know.</summary>
    [Fact]
    public void Every_settable_member_of_a_design_is_sent_but_those_of_attached_files() => Assert.Equal(
        [nameof(Design.Matrix), nameof(Design.Variants)],
        typeof(Design).GetProperties().Where(member => member.CanWrite && typeof(WholeDesign).GetProperty(member.Name) is null)
            .Select(member => member.Name).Order());

    private static JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));

    private static RowsReport Ask(IUnitRunner runner, string hash) =>
        Contracts.Read<RowsReport>(runner.Run(Contracts.Write(new SharedRowsOrder(hash)), CancellationToken.None).Result);

    private RowRecipe Recipe()
    {
        var family = Family.Of(ResponseFamily.Binomial);
        return RowRecipe.Of(Parts, new("y ~ a + b") { Family = family }, new() { Fit = new() { Family = family } }, build: "", _ => { });
    }

    private IUnitRunner Load(RowRecipe recipe, CancellationToken closing)
    {
        using var input = new ByteStore();
        input.Append<byte>(Contracts.Write(recipe));
        return UnitRunners.Load(JobKind.SharedRows, input, slots: 1, DataRoot.Under(Parts), closing)();
    }

    /// <summary>With a key in the folders' names, missing values, a far value, a constant, three statuses and an empty file.</summary>
    private void WriteParts(int rowsEach)
    {
        var random = new Random(1);
        string Row(int row)
        {
            var (a, b, c) = (random.NextDouble(), random.NextDouble(), row == 40 ? 400 : random.NextDouble());
            var (risk, time) = (Math.Exp((2 * a) - b - 1), 0.01 - Math.Log(1 - random.NextDouble()));
            return FormattableString.Invariant(
                $"{(int)(3 * risk * random.NextDouble())},{(random.NextDouble() < risk / (1 + risk) ? "yes" : "no")},{time / risk:F4},")
                + FormattableString.Invariant(
                    $"{((string[])["alive", "died", "moved"])[random.Next(3)]},{a:F4},{(row % 50 == 0 ? "NA" : b):F4},{c:F4},")
                + FormattableString.Invariant($"{"pqr"[random.Next(3)]},0{random.Next(3)},{1 + random.Next(4)},{random.Next(60)},1");
        }

        foreach (var (index, site) in ((string[])["north", "north", "south", "south"]).Index())
        {
            File.WriteAllLines(
                Path.Combine(Directory.CreateDirectory(Path.Combine(Parts, $"site={site}")).FullName, $"part-{index}.csv"),
                ["count,y,time,status,a,b,c,g,code,w,subject,same", .. Enumerable.Range(1, rowsEach).Select(Row)]);
        }

        File.WriteAllText(Path.Combine(Parts, "site=south", "part-4.csv"), "");
    }

    private RunningProcess StartCoordinator(string[] job, int slots = 0) =>
        Start(Tool.StartInfo("vgpencr", [.. job, "--out", Out, "--listen", _address, "--slots", $"{slots}", "--shared-data", .. Json]));

    private RunningProcess StartReader(params string[] options) => StartWorker(_address, ["--data-root", Parts, .. options]);

    /// <summary>The summaries and the reports may differ only in how the work was done.</summary>
    private async Task FinishesCalmlyAsync(params RunningProcess[] processes)
    {
        await Task.WhenAll(processes.Select(process => process.ExitsWithAsync(0)));
        Assert.All(
            Directory.GetFiles(Calm, "*.csv").Select(Path.GetFileName).Except(["timings.csv"]).Append("model.json"),
            name => Assert.Equal(File.ReadAllBytes(Path.Combine(Calm, name)), File.ReadAllBytes(Path.Combine(Out, name))));
        string[] Findings(string folder) => [.. Summary(folder).AsObject()
            .Where(entry => entry.Key is not ("units" or "workers" or "seconds" or "command"))
            .Select(entry => $"{entry.Key}: {entry.Value?.ToJsonString()}")];
        Assert.Equal(Findings(Calm), Findings(Out));
        string Report(string folder) => File.ReadAllText(Path.Combine(folder, "report.html")).Split("id=\"run\"")[0];
        Assert.Equal(Report(Calm), Report(Out));
    }
}
