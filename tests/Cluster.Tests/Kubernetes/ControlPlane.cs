using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using k8s;
using k8s.Autorest;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>etcd, the API server, the controller manager and the scheduler, on the first host of a network that leads nowhere.</summary>
internal sealed class ControlPlane : IAsyncDisposable
{
    private static readonly string Server = $"https://{TestNetwork.AddressOf(0)}:6443";

    private readonly ScratchFolder _files = new();
    private readonly string _token = Guid.NewGuid().ToString("N");
    private readonly List<RunningProcess> _processes = [];
    private readonly Chores _watches = new();
    private readonly Lazy<Task<ObjectStore>> _store;

    public ControlPlane()
    {
        // The nodes' heartbeats must not queue behind threads that wait for a program.
        ThreadPool.SetMinThreads(32, 32);
        Api = new k8s.Kubernetes(new KubernetesClientConfiguration
        {
            Host = Server,
            AccessToken = _token,
            SkipTlsVerify = true,
            FirstMessageHandlerSetup = handler =>
                (handler.UseProxy, handler.ConnectCallback) = (false, Network.HttpFrom(0).ConnectCallback),
        });
        Http = new HttpClient(Network.HttpFrom(0)) { Timeout = TimeSpan.FromSeconds(10) };
        _store = new(() => ObjectStore.StartAsync(Network, Network.AddHost()));
    }

    public TestNetwork Network { get; } = new(hosts: 1);

    public IKubernetes Api { get; }

    /// <summary>Reaches the pods.</summary>
    public HttpClient Http { get; }

    public Mirror<V1Pod> Pods { get; } = new();

    public Mirror<V1Job> Jobs { get; } = new();

    public Mirror<V1EndpointSlice> Slices { get; } = new();

    public static void Require() =>
        Machine.RequireRoot("ip", "nft", "tc", "setpriv", "etcd", "kube-apiserver", "kube-controller-manager", "kube-scheduler", "kubectl");

    public async Task StartAsync()
    {
        using var key = RSA.Create(2048);
        var signing = _files.Write("signing.key", key.ExportRSAPrivateKeyPem());
        var tokens = _files.Write("tokens.csv", $"{_token},admin,admin,system:masters\n");
        var configuration = _files.Write("kubeconfig", $$$"""
            apiVersion: v1
            kind: Config
            clusters: [{name: test, cluster: {server: "{{{Server}}}", insecure-skip-tls-verify: true}}]
            users: [{name: test, user: {token: "{{{_token}}}"}}]
            contexts: [{name: test, context: {cluster: test, user: test}}]
            current-context: test
            """);
        Start("etcd", $"--data-dir={_files["etcd"]}", "--unsafe-no-fsync");
        Start(
            "kube-apiserver", "--etcd-servers=http://127.0.0.1:2379", $"--advertise-address={TestNetwork.AddressOf(0)}",
            $"--cert-dir={_files["certs"]}", $"--token-auth-file={tokens}", "--authorization-mode=RBAC",
            $"--service-account-key-file={signing}", $"--service-account-signing-key-file={signing}", $"--service-account-issuer={Server}",
            "--service-cluster-ip-range=198.51.100.0/24", "--enable-admission-plugins=PodNodeSelector",
            "--enable-priority-and-fairness=false");
        for (var clock = Stopwatch.StartNew(); !await IsReadyAsync(); await Task.Delay(250))
        {
            ThrowIfFailed();
            Assert.True(clock.Elapsed < Wait.Patience, $"The API server did not start:\n{_processes[^1].Log}");
        }

        // A node counts as lost after 20 s instead of 50, and however many are lost together, their pods are evicted without a pause.
        string[] client = [$"--kubeconfig={configuration}", "--leader-elect=false", "--secure-port=0", "--kube-api-qps=100"];
        Start("kube-scheduler", client);
        Start(
            "kube-controller-manager",
            [
                .. client, "--node-monitor-grace-period=20s", "--node-monitor-period=1s", "--node-eviction-rate=100",
                "--unhealthy-zone-threshold=1", "--pvclaimbinder-sync-period=1s",
            ]);
        _watches.Start(end => Pods.FollowAsync(
            version => Api.CoreV1.WatchListPodForAllNamespacesAsync(resourceVersion: version, cancellationToken: end), end));
        _watches.Start(end => Jobs.FollowAsync(
            version => Api.BatchV1.WatchListJobForAllNamespacesAsync(resourceVersion: version, cancellationToken: end), end));
        _watches.Start(end => Slices.FollowAsync(
            version => Api.DiscoveryV1.WatchListEndpointSliceForAllNamespacesAsync(resourceVersion: version, cancellationToken: end), end));
    }

    /// <summary>One server on the same network, which starts when it is first wanted.</summary>
    public Task<ObjectStore> StoreAsync() => _store.Value;

    public ToolRun Kubectl(string[] arguments, string input = "") =>
        Tool.Run(Command("kubectl", [$"--kubeconfig={_files["kubeconfig"]}", .. arguments]), Encoding.UTF8.GetBytes(input));

    public void ThrowIfFailed()
    {
        Assert.Null(_processes.Find(process => process.HasExited)?.Log);
        _watches.ThrowIfFailed();
    }

    public async ValueTask DisposeAsync()
    {
        await _watches.DisposeAsync();
        _processes.ForEach(process => process.Dispose());
        if (_store is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            (await _store.Value).Dispose();
        }

        Api.Dispose();
        Http.Dispose();
        Network.Dispose();
        _files.Dispose();
    }

    private void Start(string program, params string[] arguments) => _processes.Add(new RunningProcess(Command(program, arguments)));

    /// <summary>Without the caller's environment, which may name a proxy or a cluster of the developer's own.</summary>
    private ProcessStartInfo Command(string program, string[] arguments) => Network.On(
        0, new ProcessStartInfo(program, arguments).Under(
            "env", "-i", $"PATH={Environment.GetEnvironmentVariable("PATH")}", $"HOME={_files.Root}", "AWS_EC2_METADATA_DISABLED=true",
            "GOGC=300"));

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            // The server makes this Service once it has started all its parts.
            await Api.CoreV1.ReadNamespacedServiceAsync("kubernetes", "default");
            return true;
        }
        catch (Exception fault) when (fault is HttpRequestException or HttpOperationException)
        {
            return false;
        }
    }
}
