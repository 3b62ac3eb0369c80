using System.Diagnostics;
using System.Globalization;
using System.IO.Compression;
using ParquetSharp;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>Runs the programs on the hosts of a <see cref="StoreSite"/>, with the same files on disk and in its bucket.</summary>
public abstract class BucketTest(StoreSite site) : ClusterTest
{
    internal static readonly string[] Gaussian = ["--formula", "y ~ . - b", "--partition", "blocks", "--folds", "3", "--lambdas", "8"];
    internal static readonly string[] Binomial = ["--formula", "b ~ x1 + x2", "--family", "binomial", "--folds", "3", "--lambdas", "8"];

    private static int _lastPort = 7400;

    private readonly string _prefix = Guid.NewGuid().ToString("N")[..8] + "/";

    internal StoreSite Site => site;

    internal string Key(string name) => _prefix + name;

    internal string Remote(string name) => $"s3://{StoreSite.Bucket}/{Key(name)}";

    internal string Local(string name) => Path.Combine(Scratch["files"], name);

    /// <summary>In the format that the name's extension says. Every row of a CSV file is as long as any other.</summary>
    internal static byte[] Table(string name, int seed, int rows)
    {
        var random = new Random(seed);
        double[][] x = [.. Enumerable.Range(0, 6).Select(_ => Enumerable.Range(0, rows).Select(_ => random.NextDouble()).ToArray())];
        double[] y = [.. x[0].Select(first => first + random.NextDouble())];
        double[][] columns = [y, [.. y.Select(value => value > 1 ? 1.0 : 0)], .. x];
        string[] names = ["y", "b", "x1", "x2", "x3", "x4", "x5", "x6"];
        using var bytes = new MemoryStream();
        if (name.EndsWith(".parquet", StringComparison.Ordinal))
        {
            using var file = new ParquetFileWriter(bytes, [.. names.Select(each => new Column<double>(each))], leaveOpen: true);
            using (var group = file.AppendRowGroup())
            {
                foreach (var values in columns)
                {
                    using var column = group.NextColumn().LogicalWriter<double>();
                    column.WriteBatch(values);
                }
            }

            file.Close();
            return bytes.ToArray();
        }

        var isPacked = name.EndsWith(".gz", StringComparison.Ordinal);
        using (var text = new StreamWriter(isPacked ? new GZipStream(bytes, CompressionLevel.Fastest) : bytes))
        {
            text.Write(string.Join(',', names) + "\n");
            for (var row = 0; row < rows; row++)
            {
                text.Write(string.Join(',', columns.Select(column => column[row].ToString("F12", CultureInfo.InvariantCulture))) + "\n");
            }
        }

        return bytes.ToArray();
    }

    internal async Task PutAsync(string name, byte[] bytes)
    {
        await site.StartAsync();
        Directory.CreateDirectory(Path.GetDirectoryName(Local(name)));
        await File.WriteAllBytesAsync(Local(name), bytes);
        await site.Store.PutAsync(StoreSite.Bucket, Key(name), bytes);
    }

    internal Task PutAsync(string name, string text) => PutAsync(name, System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>Returns the bytes of all.</summary>
    internal async Task<long> PutPartsAsync(string folder, string extension, int parts, int rows)
    {
        await site.StartAsync();
        await Parallel.ForAsync(
            0, parts, async (part, _) => await PutAsync($"{folder}/part-{part}{extension}", Table(extension, part, rows)));
        return new DirectoryInfo(Local(folder)).GetFiles().Sum(file => file.Length);
    }

    /// <param name="arguments">Of vgpencr.</param>
    /// <param name="variables">Each is NAME=VALUE, or a name to remove.</param>
    internal ProcessStartInfo Command(string[] arguments, params string[] variables) =>
        On(StoreSite.CoordinatorHost, Tool.StartInfo("vgpencr", arguments), variables);

    internal ToolRun Run(string[] arguments, params string[] variables) => Tool.Run(Command(arguments, variables));

    internal static string NewAddress() => $"{TestNetwork.AddressOf(StoreSite.CoordinatorHost)}:{Interlocked.Increment(ref _lastPort)}";

    internal RunningProcess StartCoordinator(string address, string data, string[] job, string folder, params string[] variables) =>
        Start(Command(
            ["cv", data, .. job, "--out", folder, "--shared-data", "--slots", "0", "--listen", address, "--insecure", .. Json], variables));

    internal RunningProcess StartReader(string address, params string[] variables) =>
        Start(On(StoreSite.WorkerHost, WorkerCommand(address, ["--data-root", Remote(""), "--insecure", .. Json]), variables));

    internal StoreProxy Proxy(Func<StoreProxy.Exchange, Task> serve) => new(site.Network, StoreSite.StoreHost, serve);

    internal static string Via(StoreProxy proxy) => "AWS_ENDPOINT_URL_S3=" + proxy.Endpoint;

    /// <summary>The results and the journal's job are those of the same files on disk.</summary>
    internal void AssertAsLocal(string name, string[] job, params string[] folders)
    {
        var calm = Scratch["calm-" + Guid.NewGuid()];
        Tool.Vgpencr(["cv", Local(name), .. job, "--out", calm]).Succeeded();
        foreach (var folder in folders)
        {
            CvTest.AssertSameResults(calm, folder);
            const string Identity = "SELECT kind || ' ' || input_sha256 || ' ' || units FROM job";
            Assert.Equal(JournalProbe.Query(calm, Identity), JournalProbe.Query(folder, Identity));
        }
    }

    /// <summary>The message of a JSON log's only error.</summary>
    internal static string ErrorOf(RunningProcess process) =>
        Assert.Single(process.Log.Split('\n'), line => line.Contains("\"Level\":\"Error\"", StringComparison.Ordinal));

    private ProcessStartInfo On(int host, ProcessStartInfo start, string[] variables)
    {
        site.Store.Admit(Tool.Precompiled(start)).WorkingDirectory = Scratch.Root;
        foreach (var pair in variables.Select(variable => variable.Split('=', 2)))
        {
            start.Environment[pair[0]] = pair.ElementAtOrDefault(1);
        }

        return site.Network.On(host, start);
    }
}
