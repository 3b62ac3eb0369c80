using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using k8s;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>
/// Turns a pod's container into a local process with its own command, environment, volumes and user, under a
/// read-only root. The built programs stand in for the image. It needs a private mount namespace to run in.
/// </summary>
internal sealed class LocalPod(Tenant tenant, V1Pod pod, bool hasFullDisk)
{
    public const string Programs = "/mnt/app";

    private static readonly string Dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));

    private ICoreV1Operations Api => tenant.Plane.Api.CoreV1;

    public async Task<ProcessStartInfo> CommandAsync(V1Container container)
    {
        List<(string Source, string Target, bool IsReadOnly)> mounts = [(Dotnet, "/mnt/dotnet", true), (tenant.Image, Programs, true)];

        // /tmp goes last, because the other volumes' folders are in it.
        foreach (var mount in container.VolumeMounts.OrderBy(mount => mount.MountPath == "/tmp"))
        {
            var volume = await FillAsync(pod.Spec.Volumes.Single(volume => volume.Name == mount.Name));
            mounts.Add((Path.Combine(volume, mount.SubPath ?? ""), mount.MountPath, mount.ReadOnlyProperty == true));
        }

        Assert.All(mounts, mount => Assert.Matches("^(/tmp$|/mnt/)", mount.Target));
        Assert.True(container.SecurityContext.ReadOnlyRootFilesystem);
        string[] script =
        [
            "mount -t tmpfs -o mode=755 pod /mnt",
            .. mounts.Select(mount => $"[ -e {mount.Target} ] || mkdir -p {mount.Target}; "
                + $"mount --bind -o {(mount.IsReadOnly ? "ro" : "rw")} '{mount.Source}' {mount.Target}"),
            hasFullDisk ? "mount -t tmpfs -o size=64k full /tmp" : "",
            "mount -o remount,bind,ro /",
            "cd /",
            "exec \"$@\"",
        ];

        var user = pod.Spec.SecurityContext;
        return new ProcessStartInfo("env", ["-i", .. await EnvironmentAsync(container), .. container.Command, .. container.Args ?? []])
            .Under("setpriv", $"--reuid={user.RunAsUser}", $"--regid={user.RunAsGroup}", "--clear-groups", "--no-new-privs")
            .Under("sh", "-ec", string.Join('\n', script), "pod");
    }

    /// <summary>Of two variables with one name, the later counts.</summary>
    private async Task<List<string>> EnvironmentAsync(V1Container container)
    {
        var limit = container.Resources.Limits;
        List<string> variables =
        [
            $"PATH={Programs}", "DOTNET_ROOT=/mnt/dotnet", $"DOTNET_PROCESSOR_COUNT={Math.Ceiling(limit["cpu"].ToDouble())}",
            $"DOTNET_GCHeapHardLimit={limit["memory"].ToInt64() * 3 / 4:X}",

            // Pods here are short-lived and mostly idle, so compiling their code again and spinning would be most of their CPU time.
            "DOTNET_TC_CallCounting=0", "DOTNET_TieredPGO=0", "DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0",
        ];
        foreach (var source in container.EnvFrom ?? [])
        {
            var entries = source.SecretRef is { } secret ? await SecretAsync(secret.Name) : await MapAsync(source.ConfigMapRef.Name);
            variables.AddRange(entries.Select(entry => $"{source.Prefix}{entry.Key}={Encoding.UTF8.GetString(entry.Value)}"));
        }

        variables.AddRange((container.Env ?? []).Select(variable => $"{variable.Name}={ValueOf(variable)}"));
        return [.. variables, "AWS_EC2_METADATA_DISABLED=true"];
    }

    private string ValueOf(V1EnvVar variable) => variable.ValueFrom?.FieldRef?.FieldPath.Split('\'') switch
    {
        null when variable.ValueFrom is null => variable.Value,
        ["metadata.labels[", var label, "]"] => pod.GetLabel(label),
        _ => throw new NotSupportedException($"The stand-in node does not know the source of {variable.Name}."),
    };

    private async Task<string> FillAsync(V1Volume volume)
    {
        if (volume.PersistentVolumeClaim?.ClaimName is { } name)
        {
            var claim = await Api.ReadNamespacedPersistentVolumeClaimAsync(name, pod.Namespace());
            return (await Api.ReadPersistentVolumeAsync(claim.Spec.VolumeName)).Spec.HostPath.Path;
        }

        var files = volume switch
        {
            { ConfigMap.Name: { } map } => await MapAsync(map),
            { Secret.SecretName: { } secret } => await SecretAsync(secret),
            { EmptyDir: not null } => new Dictionary<string, byte[]>(),
            _ => throw new NotSupportedException($"The stand-in node does not know the kind of the volume {volume.Name}."),
        };
        var path = Directory.CreateDirectory(tenant.Scratch[$"{pod.Name()}/{volume.Name}"]).FullName;
        foreach (var (file, content) in files)
        {
            await File.WriteAllBytesAsync(Path.Combine(path, file), content);
        }

        Machine.Run("chmod", "-R", "a+rwX", path);
        return path;
    }

    private async Task<IDictionary<string, byte[]>> SecretAsync(string name) =>
        (await Api.ReadNamespacedSecretAsync(name, pod.Namespace())).Data;

    private async Task<IDictionary<string, byte[]>> MapAsync(string name) =>
        (await Api.ReadNamespacedConfigMapAsync(name, pod.Namespace())).Data
            .ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value));
}
