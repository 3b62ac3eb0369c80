using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using k8s;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>One test's share of the control plane: a namespace at the restricted level, with its own nodes, volumes and names.</summary>
internal sealed class Tenant(ControlPlane plane, string name) : IAsyncDisposable
{
    public const string NodeLabel = "test/tenant";

    private readonly ConcurrentQueue<RunningPod> _pods = [];
    private readonly HashSet<string> _claims = [];
    private readonly Lock _pace = new();
    private int _nodes;
    private long? _bytesPerSecond;
    private string _names;

    public ControlPlane Plane => plane;

    public string Name => name;

    public ScratchFolder Scratch { get; } = new();

    public Chores Chores { get; } = new();

    /// <summary>All that a node has begun, in that order.</summary>
    public IEnumerable<RunningPod> Pods => _pods;

    /// <summary>The folder of programs that stands in for every pod's image.</summary>
    public string Image { get; set; } =
        Environment.GetEnvironmentVariable("PRECOMPILED_PROGRAM") is [_, ..] precompiled ? precompiled : AppContext.BaseDirectory;

    public string HostsFile => Scratch["hosts"];

    /// <summary>The state of everything, for the message of a failed test.</summary>
    public string Story => string.Join('\n', [
        .. plane.Jobs.In(name).Select(job => $"Job {job.Name()}: {KubernetesJson.Serialize(job.Status)}"),
        .. plane.Pods.In(name).Select(pod => $"Pod {pod.Name()} on {pod.Spec.NodeName}: {pod.Status.Phase} {pod.DeletionTimestamp()} "
            + string.Join(' ', (pod.Status.Conditions ?? []).Select(each => $"{each.Type}={each.Status} {each.Message}"))),
        $"Names: {_names}",
        .. _pods.Select(pod => $"== {pod.Object.Name()} at {pod.Address}, exit code {pod.Process?.ExitCode}\n"
            + string.Join('\n', pod.Log.Split('\n').TakeLast(8))),
    ]);

    public async Task OpenAsync()
    {
        var metadata = new V1ObjectMeta
        {
            Name = name,
            Labels = new Dictionary<string, string> { ["pod-security.kubernetes.io/enforce"] = "restricted" },
            Annotations = new Dictionary<string, string> { ["scheduler.alpha.kubernetes.io/node-selector"] = $"{NodeLabel}={name}" },
        };
        await plane.Api.CoreV1.CreateNamespaceAsync(new V1Namespace { Metadata = metadata });
        await ServeNames();
        Chores.Repeat(Chores.Pause, ServeNames);

        // No pod is admitted before the controller manager has made the namespace's account.
        await UntilAsync(() => plane.Api.CoreV1.ListNamespacedServiceAccount(name).Items.Count > 0, "the service account");
    }

    public async Task<StandInNode> AddNodeAsync(int cpus = 16)
    {
        var node = new StandInNode(this, $"{name}-{_nodes++}");
        await node.RegisterAsync(cpus);
        return node;
    }

    public string Kubectl(params string[] arguments) => plane.Kubectl(["--namespace", name, .. arguments]).Succeeded().Output;

    /// <summary>Gives each new claim a volume, as a storage class would. With a node, only that one can mount it.</summary>
    public async Task ApplyAsync(string yaml, StandInNode volumeNode = null)
    {
        var claims = KubernetesYaml.LoadAllFromString(yaml).OfType<V1PersistentVolumeClaim>();
        foreach (var claim in claims.Where(claim => _claims.Add(claim.Name())))
        {
            await plane.Api.CoreV1.CreatePersistentVolumeAsync(new V1PersistentVolume
            {
                Metadata = new() { Name = claim.Spec.VolumeName ?? $"{name}-{claim.Name()}" },
                Spec = new()
                {
                    AccessModes = claim.Spec.AccessModes,
                    Capacity = claim.Spec.Resources.Requests,
                    ClaimRef = new() { NamespaceProperty = name, Name = claim.Name() },
                    HostPath = new() { Path = Volume(claim.Name()) },
                    NodeAffinity = volumeNode is null ? null : new() { Required = volumeNode.Selector },
                },
            });
        }

        var applied = plane.Kubectl(["--namespace", name, "apply", "--validate=strict", "-f", "-"], yaml).Succeeded();

        // kubectl warns that it did not make the namespace itself.
        Assert.All(applied.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Contains($"namespaces/{name}", line));
    }

    public void AddCredentials(string secret, string secretKey) => Kubectl(
        "create", "secret", "generic", secret,
        $"--from-literal=AWS_ACCESS_KEY_ID={ObjectStore.AccessKey}", $"--from-literal=AWS_SECRET_ACCESS_KEY={secretKey}");

    /// <summary>Looks in what the pods printed, and in every file of their volumes.</summary>
    public async Task AssertNoTraceAsync(params string[] secrets)
    {
        var files = _claims.SelectMany(claim => Directory.GetFiles(Volume(claim), "*", SearchOption.AllDirectories));
        string[] texts =
        [
            .. _pods.Select(pod => pod.Log), .. await Task.WhenAll(_pods.Select(pod => pod.Process.Output)),
            .. files.Select(file => File.ReadAllText(file, Encoding.Latin1)),
        ];
        Assert.All(texts, text => Assert.All(secrets, secret => Assert.DoesNotContain(secret, text)));
    }

    /// <summary>The folder behind a claim.</summary>
    public string Volume(string claim)
    {
        if (!Directory.Exists(Scratch[claim]))
        {
            Machine.Run("mkdir", "-m", "777", Scratch[claim]);
        }

        return Scratch[claim];
    }

    /// <summary>
    /// Limits what each worker sends, which keeps a small job running for minutes at no cost in CPU. Heartbeats queue behind
    /// results, so no result may take more than a few seconds.
    /// </summary>
    public void SlowWorkers(long bytesPerSecond = 10_000)
    {
        lock (_pace)
        {
            _bytesPerSecond = bytesPerSecond;
            _pods.ToList().ForEach(SetPace);
        }
    }

    public void ReleaseWorkers() => SlowWorkers(bytesPerSecond: 1_000_000_000);

    public void Run(RunningPod pod)
    {
        lock (_pace)
        {
            _pods.Enqueue(pod);
            SetPace(pod);
        }

        Chores.Start(pod.RunAsync);
    }

    /// <summary>A fault of the control plane or of a node ends the wait at once.</summary>
    public async Task UntilAsync(Func<bool> condition, string awaited)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(Chores.Pause))
        {
            plane.ThrowIfFailed();
            Chores.ThrowIfFailed();
            Assert.True(clock.Elapsed < Wait.Patience, $"Gave up waiting for {awaited}.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Chores.DisposeAsync();
        _pods.ToList().ForEach(pod => pod.Dispose());
        Scratch.Dispose();

        // Nodes that stayed would count as lost, and the node controller evicts nothing when most are.
        await plane.Api.BatchV1.DeleteCollectionNamespacedJobAsync(name);
        await plane.Api.CoreV1.DeleteCollectionNodeAsync(labelSelector: $"{NodeLabel}={name}");
    }

    private void SetPace(RunningPod pod)
    {
        if (_bytesPerSecond is { } rate && pod.Object.Spec.Containers.Single().Name == "worker")
        {
            plane.Network.Throttle(pod.Host, rate);
        }
    }

    /// <summary>As a cluster's DNS does, a headless Service's name leads to its ready endpoints, and without any it is unknown.</summary>
    private Task ServeNames()
    {
        var names = string.Concat(
            from slice in plane.Slices.In(name)
            from endpoint in slice.Endpoints ?? []
            where endpoint.Conditions.Ready == true
            select $"{endpoint.Addresses.Single()} {slice.GetLabel("kubernetes.io/service-name")}\n");
        if (names != _names)
        {
            // One write of one length, in place, so that no reader finds the file empty.
            using var file = File.OpenHandle(HostsFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            RandomAccess.Write(file, Encoding.UTF8.GetBytes($"127.0.0.1 localhost\n{_names = names}".PadRight(1024, '\n')), 0);
        }

        return Task.CompletedTask;
    }
}
