namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>A job file as a pod reads it.</summary>
/// <param name="Command">Such as cv.</param>
/// <param name="Text">With the paths that hold in the pod.</param>
/// <param name="Files">Those that travel with the manifests, by their names in <see cref="FilesFolder"/>.</param>
internal sealed record PodJob(string Command, string Text, IReadOnlyDictionary<string, byte[]> Files)
{
    public const string FilesFolder = "/mnt/files", VolumeFolder = "/mnt/data";

    /// <summary>Whether the coordinator reads from a bucket, or writes to one.</summary>
    public bool UsesBucket { get; init; }

    /// <summary>What the workers may read, if they read.</summary>
    public string? DataRoot { get; init; }
}

/// <summary>Null leaves the amount of deploy/k8s/base.</summary>
internal sealed record PodSize(string? Cpu, string? Memory);

/// <summary>All that differs between one analysis on Kubernetes and another.</summary>
internal sealed record Overlay(string Name, string Image, int Workers, PodJob Job, (string Name, string Pem)[] Certificates)
{
    public string? Namespace { get; init; }

    public required PodSize Coordinator { get; init; }

    public required PodSize Worker { get; init; }

    public string? Storage { get; init; }

    public string? StorageClass { get; init; }

    public string? DataVolume { get; init; }

    public required StoreAccess Store { get; init; }

    public required TimeSpan Deadline { get; init; }

    public int? Restarts { get; init; }
}
