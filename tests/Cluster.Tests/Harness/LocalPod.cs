using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using k8s.Models;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>
/// Turns a manifest's container into a local process with its own command, environment, volumes and user, under a
/// read-only root. The built programs stand in for the image. It needs a private mount namespace to run in.
/// </summary>
internal sealed class LocalPod(IReadOnlyList<object> manifests, string folder)
{
    public string VolumeFolder(string name) => Path.Combine(folder, name);

    public ProcessStartInfo Command(V1PodSpec pod, V1Container container)
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));

        // /tmp goes last, because the other volumes' folders are in it.
        var mounts = container.VolumeMounts
            .Select(mount => (
                Source: Fill(pod.Volumes.Single(volume => volume.Name == mount.Name)),
                Target: mount.MountPath,
                IsReadOnly: mount.ReadOnlyProperty == true))
            .Prepend((Source: AppContext.BaseDirectory, Target: "/mnt/app", IsReadOnly: true))
            .Prepend((Source: dotnet, Target: "/mnt/dotnet", IsReadOnly: true))
            .OrderBy(mount => mount.Target == "/tmp")
            .ToList();
        Assert.All(mounts, mount => Assert.Matches("^(/tmp$|/mnt/)", mount.Target));
        Assert.True(container.SecurityContext.ReadOnlyRootFilesystem);
        string[] script =
        [
            "mount -t tmpfs -o mode=755 pod /mnt",
            .. mounts.Select(mount =>
                $"mkdir -p {mount.Target}; mount --bind -o {(mount.IsReadOnly ? "ro" : "rw")} '{mount.Source}' {mount.Target}"),
            "mount -o remount,bind,ro /",
            "cd /",
            "exec \"$@\"",
        ];

        var limit = container.Resources.Limits;
        string[] environment =
        [
            "PATH=/mnt/app", "DOTNET_ROOT=/mnt/dotnet", $"DOTNET_PROCESSOR_COUNT={limit["cpu"].ToInt32()}",
            $"DOTNET_GCHeapHardLimit={limit["memory"].ToInt64() * 3 / 4:X}",
            .. (container.Env ?? []).Select(variable => $"{variable.Name}={variable.Value}"),
        ];
        var user = pod.SecurityContext;
        return new ProcessStartInfo("env", ["-i", .. environment, .. container.Command, .. container.Args ?? []])
            .Under("setpriv", $"--reuid={user.RunAsUser}", $"--regid={user.RunAsGroup}", "--clear-groups", "--no-new-privs")
            .Under("sh", "-ec", string.Join('\n', script), "pod");
    }

    private string Fill(V1Volume volume)
    {
        var (name, files) = volume switch
        {
            { PersistentVolumeClaim.ClaimName: { } claim } => (Find<V1PersistentVolumeClaim>(claim).Name(), []),
            { ConfigMap.Name: { } map } =>
                (map, Find<V1ConfigMap>(map).Data.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value))),
            { Secret.SecretName: { } secret } => (secret, Find<V1Secret>(secret).Data.ToDictionary()),
            _ => (Guid.NewGuid().ToString(), new Dictionary<string, byte[]>()),
        };
        var path = VolumeFolder(name);
        if (!Directory.Exists(path))
        {
            Directory.CreateDirectory(path);
            foreach (var (file, content) in files)
            {
                File.WriteAllBytes(Path.Combine(path, file), content);
            }

            Machine.Run("chmod", "-R", "a+rwX", path);
        }

        return path;
    }

    private T Find<T>(string name)
        where T : IMetadata<V1ObjectMeta> => manifests.OfType<T>().Single(manifest => manifest.Name() == name);
}
