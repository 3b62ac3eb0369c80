using System.Diagnostics;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>A real S3 server, SeaweedFS, on one host of a test's network.</summary>
internal sealed class ObjectStore : IDisposable
{
    public const int Port = 8333;
    public const string AccessKey = "TESTKEYID7Q2M4X9ZK31";
    public const string SecretKey = "testSecret8fJ2kQ0vLx5Rw7Yc1Nb4Hd6Tg3Ps9U";

    /// <summary>With <see cref="SecretKey"/>, a valid key that may use only a bucket named "open".</summary>
    public const string OutsiderKey = "OUTSIDERKEY5W8N3C6V2";

    private const string Identities = $$"""
        {"identities": [
          {"name": "owner", "credentials": [{"accessKey": "{{AccessKey}}", "secretKey": "{{SecretKey}}"}],
           "actions": ["Admin", "Read", "List", "Write"]},
          {"name": "outsider", "credentials": [{"accessKey": "{{OutsiderKey}}", "secretKey": "{{SecretKey}}"}],
           "actions": ["Read:open", "List:open"]}]}
        """;

    /// <summary>The server makes sockets with fixed names in /tmp, so it gets its own folder in that place.</summary>
    private const string WithOwnTmp =
        """mount --bind "$(command -v weed)" "$0/weed"; mount --rbind "$0" /tmp; cd /tmp; exec env TMPDIR=/tmp HOME=/tmp ./weed "$@" """;

    private readonly ScratchFolder _files = new();
    private readonly RunningProcess _server;

    private ObjectStore(TestNetwork network, int host)
    {
        Endpoint = $"http://{TestNetwork.AddressOf(host)}:{Port}";
        _files.Write("identities.json", Identities);
        _files.Write("weed", "");
        var start = new ProcessStartInfo("sh",
        [
            "-ec", WithOwnTmp, _files.Root, "server", "-dir=/tmp", "-ip=127.0.0.1", "-master.telemetry=false", "-master.raftHashicorp",
            "-master.electionTimeout=1s", "-master.volumeSizeLimitMB=256", "-volume.max=1000", "-volume.minFreeSpace=0", "-s3",
            "-s3.ip.bind=0.0.0.0", $"-s3.port={Port}", "-s3.port.iceberg=0", "-s3.config=/tmp/identities.json",
        ]);
        _server = new RunningProcess(network.On(host, Cleaned(start)));
        Client = new AmazonS3Client(AccessKey, SecretKey, new AmazonS3Config
        {
            ServiceURL = Endpoint,
            AuthenticationRegion = "us-east-1",
            ForcePathStyle = true,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
            HttpClientFactory = new ClientsWithin(new HttpClient(network.HttpFrom(host))),
        });
    }

    public string Endpoint { get; }

    /// <summary>Its requests start on the server's own host, so they pass no other host's interface and no cut.</summary>
    public IAmazonS3 Client { get; }

    /// <summary>All that a process needs to use the store. It names no region.</summary>
    public Dictionary<string, string> Environment => new()
    {
        ["AWS_ENDPOINT_URL"] = Endpoint,
        ["AWS_ACCESS_KEY_ID"] = AccessKey,
        ["AWS_SECRET_ACCESS_KEY"] = SecretKey,
        ["AWS_EC2_METADATA_DISABLED"] = "true",
    };

    /// <summary>Skips the test where the server is not installed. Dispose of the store before its network.</summary>
    public static async Task<ObjectStore> StartAsync(TestNetwork network, int host)
    {
        Machine.Require("weed");
        var store = new ObjectStore(network, host);
        try
        {
            await store.WaitUntilWritableAsync();
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>Gives a process <see cref="Environment"/>, and none of the caller's own profiles, keys or proxies.</summary>
    public ProcessStartInfo Admit(ProcessStartInfo start)
    {
        Cleaned(start);
        Environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        return start;
    }

    public Task MakeBucketAsync(string bucket) => Client.PutBucketAsync(bucket);

    public Task PutAsync(string bucket, string key, byte[] bytes) => Client.PutObjectAsync(
        new PutObjectRequest { BucketName = bucket, Key = key, InputStream = new MemoryStream(bytes), UseChunkEncoding = false });

    /// <summary>Each file's key is the prefix and then its path from the folder down.</summary>
    public Task PutFolderAsync(string bucket, string prefix, string folder) => Parallel.ForEachAsync(
        Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories),
        async (file, _) => await PutAsync(bucket, prefix + Path.GetRelativePath(folder, file), File.ReadAllBytes(file)));

    public async Task<byte[]> GetAsync(string bucket, string key)
    {
        using var response = await Client.GetObjectAsync(bucket, key);
        using var bytes = new MemoryStream();
        await response.ResponseStream.CopyToAsync(bytes);
        return bytes.ToArray();
    }

    public async Task<List<string>> ListAsync(string bucket, string prefix = "") =>
        await Client.Paginators.ListObjectsV2(new() { BucketName = bucket, Prefix = prefix }).S3Objects.Select(each => each.Key)
            .ToListAsync();

    public void Dispose()
    {
        Client.Dispose();
        _server.Dispose();
        _files.Dispose();
    }

    private ProcessStartInfo Cleaned(ProcessStartInfo start)
    {
        start.Environment.Keys
            .Where(name => name.StartsWith("AWS_", StringComparison.Ordinal) || name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase))
            .ToList().ForEach(name => start.Environment.Remove(name));
        start.Environment["AWS_CONFIG_FILE"] = start.Environment["AWS_SHARED_CREDENTIALS_FILE"] = _files["no-profiles"];
        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        return start;
    }

    /// <summary>The port opens before the server has a place for objects.</summary>
    private async Task WaitUntilWritableAsync()
    {
        for (var (clock, hasBucket) = (Stopwatch.StartNew(), false); ; await Task.Delay(200))
        {
            try
            {
                await (hasBucket ? Task.CompletedTask : MakeBucketAsync("probe"));
                hasBucket = true;
                await PutAsync("probe", "probe", [1]);
                return;
            }
            catch (Exception fault) when (fault is AmazonServiceException or HttpRequestException or IOException)
            {
                Assert.False(_server.HasExited || clock.Elapsed > Wait.Patience, $"{fault.Message}\n{_server.Log}");
            }
        }
    }

    private sealed class ClientsWithin(HttpClient client) : HttpClientFactory
    {
        public override HttpClient CreateHttpClient(IClientConfig clientConfig) => client;

        public override bool UseSDKHttpClientCaching(IClientConfig clientConfig) => false;

        public override bool DisposeHttpClientsAfterUse(IClientConfig clientConfig) => false;
    }
}
