using System.Diagnostics;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>--copy-to, against a real store.</summary>
public sealed class ResultCopyTests(ResultCopyTests.Server server) : ClusterTest, IClassFixture<ResultCopyTests.Server>
{
    private const string Marker = "_SUCCESS";

    private readonly string _bucket = "b" + Guid.NewGuid().ToString("N")[..8];

    [SkippableFact]
    public async Task A_prefix_gets_each_result_and_their_checksums_and_an_archive_holds_the_same()
    {
        var store = await server.OpenAsync(_bucket);
        Assert.Contains("A copy is in", Tool.Run(Cv(store, "ré sults+", "--save-predictions")).Succeeded().Output);
        var copy = await WholeSetAsync(store, "ré sults+/");
        Assert.Equal(LocalResults(), copy);
        Assert.Contains("predictions.csv", copy.Keys);

        File.WriteAllText(Path.Combine(Out, "notes.txt"), "private");
        Tool.Run(Cv(store, "all.zip", "--save-predictions")).Succeeded();
        File.Delete(Path.Combine(Out, "notes.txt"));
        Assert.Equal(LocalResults(), await ArchiveAsync(store, "all.zip"));
    }

    [SkippableFact]
    public async Task Another_jobs_results_are_replaced_only_if_asked_and_a_users_own_file_never()
    {
        var store = await server.OpenAsync(_bucket);
        Tool.Run(Cv(store, "r", "--save-predictions")).Succeeded();
        var first = await WholeSetAsync(store, "r/");
        Directory.Delete(Out, recursive: true);

        Tool.Run(Cv(store, "r", "--seed", "9", "--save-predictions")).Refused("holds the results of another job", "--overwrite");
        Tool.Run(Cv(store, "r", "--take-over")).Refused("holds the results of another job", "On Kubernetes");
        Assert.Equal(first, await WholeSetAsync(store, "r/"));

        Tool.Run(Cv(store, "r", "--seed", "9", "--overwrite")).Succeeded();
        Assert.Equal(LocalResults(), await WholeSetAsync(store, "r/"));
        Assert.DoesNotContain("r/predictions.csv", await store.ListAsync(_bucket));

        await store.PutAsync(_bucket, "mine/model.json", [1]);
        Tool.Run(Cv(store, "mine", "--overwrite")).Refused("mine/model.json, which vgpencr did not write");
        Assert.Equal([1], await store.GetAsync(_bucket, "mine/model.json"));
    }

    [SkippableFact]
    public async Task A_place_that_cannot_take_the_results_is_refused_before_any_work()
    {
        var store = await server.OpenAsync("open");
        Tool.Run(Cv(store, "r")).Refused($"no bucket '{_bucket}'");
        Assert.DoesNotContain((await store.Client.ListBucketsAsync()).Buckets, bucket => bucket.BucketName == _bucket);

        var reader = Cv(store, "s3://open/r");
        reader.Environment["AWS_ACCESS_KEY_ID"] = ObjectStore.OutsiderKey;
        Tool.Run(reader).Refused("Cannot write s3://open/r/", "denies access");
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public void A_bucket_is_no_folder_for_the_journal_and_a_folder_no_place_for_a_copy()
    {
        string[] job = ["cv", Repository.File("examples/additive.csv"), "--formula", "y ~ ."];

        Tool.Vgpencr([.. job, "--out", "s3://cohort/results"]).Refused("--copy-to");
        Tool.Vgpencr([.. job, "--out", Out, "--copy-to", "results"]).Refused("--copy-to must be an address");
    }

    [SkippableFact]
    public async Task A_copy_that_breaks_off_has_no_marker_and_the_same_command_completes_it_without_a_fit()
    {
        var store = await server.OpenAsync(_bucket);
        Tool.Run(Cv(store, "r")).Succeeded();

        // Small requests pass, and a file does not.
        Drop("meta length > 1400");
        try
        {
            var start = Cv(store, "r", Json);
            start.Environment["VGPENCR_STORE_TIMEOUT"] = "3";
            await Start(start).ExitsWithAsync(ExitCodes.Failed, "have not been copied");
        }
        finally
        {
            server.Network.Heal(Server.Client);
        }

        Assert.DoesNotContain("r/" + Marker, await store.ListAsync(_bucket));
        Tool.Run(Cv(store, "r")).Succeeded();
        Assert.Equal(LocalResults(), await WholeSetAsync(store, "r/"));
        Assert.Equal(0, (int)JsonNode.Parse(await store.GetAsync(_bucket, "r/summary.json"))["units"]["computed"]);
    }

    [SkippableTheory]
    [InlineData("r")]
    [InlineData("r.zip")]
    public async Task Of_two_jobs_that_both_found_the_place_empty_the_later_writes_nothing(string place)
    {
        var store = await server.OpenAsync(_bucket);

        // Packets that start with "PUT " are held back, until the other job is done.
        Drop("@ih,0,32 0x50555420");
        RunningProcess late;
        try
        {
            late = Start(Cv(store, place, ["--seed", "9", .. Json]));
            await Wait.UntilAsync(() => !Nft("list table inet cut").Contains("packets 0 "), () => late.Log);
            Tool.Run(server.Network.On(0, Command(store, place, Scratch["first"], []))).Succeeded();
        }
        finally
        {
            server.Network.Heal(Server.Client);
        }

        await late.ExitsWithAsync(ExitCodes.Failed, "at the same time");
        Assert.Equal(LocalResults(Scratch["first"]), await (place == "r" ? WholeSetAsync(store, "r/") : ArchiveAsync(store, place)));
    }

    [Theory]
    [InlineData("t", "t/out/a.csv", true)]
    [InlineData("t", "t2/a.csv", false)]
    [InlineData("", "out/a.csv", true)]
    [InlineData("*.csv", "out/a.csv", false)]
    [InlineData("*.csv", "a.csv", true)]
    [InlineData("t/**/*.csv", "t/out/deep/a.csv", true)]
    [InlineData("t/**/*.parquet", "t/out/a.csv", false)]
    [InlineData("t/year=*", "t/year=all/a.csv", true)]
    public void A_result_is_among_the_parts_where_the_pattern_would_take_it(string pattern, string key, bool isAmong) =>
        Assert.Equal(isAmong, new ObjectAddress("b", pattern).Matches(new("b", key)));

    private static string Checksum(Stream content)
    {
        using (content)
        {
            return Convert.ToHexStringLower(SHA256.HashData(content));
        }
    }

    private ProcessStartInfo Cv(ObjectStore store, string place, params string[] options) =>
        server.Network.On(Server.Client, Command(store, place, Out, options));

    private ProcessStartInfo Command(ObjectStore store, string place, string folder, string[] options) =>
        store.Admit(Tool.Precompiled(Tool.StartInfo("vgpencr",
        [
            "cv", Repository.File("examples/additive.csv"), "--formula", "y ~ z1 + z2 + z3", "--out", folder, "--copy-to",
            place.Contains("://") ? place : $"s3://{_bucket}/{place}", .. options,
        ])));

    private void Drop(string packets)
    {
        Machine.Require("nft");
        Nft("add table inet cut; add chain inet cut out { type filter hook output priority 0; }; "
            + $"add rule inet cut out {packets} counter drop");
    }

    private string Nft(string command) =>
        Tool.Run(server.Network.On(Server.Client, new ProcessStartInfo("nft", [command]))).Succeeded().Output;

    private Dictionary<string, string> LocalResults(string? folder = null) => Directory.GetFiles(folder ?? Out)
        .Where(file => Path.GetExtension(file) != ".db" && !Path.GetFileName(file).StartsWith('.'))
        .ToDictionary(Path.GetFileName, file => Checksum(File.OpenRead(file)));

    private async Task<Dictionary<string, string>> ArchiveAsync(ObjectStore store, string key)
    {
        using var archive = new ZipArchive(new MemoryStream(await store.GetAsync(_bucket, key)));
        return archive.Entries.ToDictionary(entry => entry.FullName, entry => Checksum(entry.Open()));
    }

    /// <summary>The checksums of the objects under a prefix, which its marker must list exactly.</summary>
    private async Task<Dictionary<string, string>> WholeSetAsync(ObjectStore store, string prefix)
    {
        var found = new Dictionary<string, string>();
        foreach (var key in (await store.ListAsync(_bucket, prefix)).Except([prefix + Marker]))
        {
            found[key[prefix.Length..]] = Checksum(new MemoryStream(await store.GetAsync(_bucket, key)));
        }

        var lines = Encoding.UTF8.GetString(await store.GetAsync(_bucket, prefix + Marker)).TrimEnd('\n').Split('\n');
        Assert.Equal(found, lines.Select(line => line.Split("  ")).ToDictionary(pair => pair[1], pair => pair[0]));
        return found;
    }

    /// <summary>Starts at the first use, so that a test and not its fixture is skipped.</summary>
    public sealed class Server : IDisposable
    {
        internal const int Client = 1;

        private ObjectStore _store;

        internal TestNetwork Network { get; private set; }

        public void Dispose()
        {
            _store?.Dispose();
            Network?.Dispose();
        }

        internal async Task<ObjectStore> OpenAsync(string bucket)
        {
            _store ??= await ObjectStore.StartAsync(Network ??= new TestNetwork(hosts: 2), host: 0);
            await _store.MakeBucketAsync(bucket);
            return _store;
        }
    }
}
