using System.Security.Cryptography;
using System.Text;
using VgpencrCluster.Tabular.Buckets;
using YamlDotNet.RepresentationModel;
using static VgpencrCluster.Coordinator.Kubernetes.Yaml;

namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>Makes one analysis's objects of those in deploy/k8s/base, as an overlay would.</summary>
internal static class Manifests
{
    /// <summary>Selects the objects of one analysis.</summary>
    public const string Label = "vgpencr/analysis";

    private const string BaseName = "vgpencr";

    public static List<YamlMappingNode> Of(Overlay overlay)
    {
        var source = new BaseManifests();
        var coordinator = new JobManifest(source.Find("Job", BaseName + "-coordinator"));
        var workers = new JobManifest(source.Find("Job", BaseName + "-workers"));
        var policy = source.Find("NetworkPolicy", BaseName);
        var volume = source.Find("PersistentVolumeClaim", BaseName + "-work").At("spec");
        var job = Holder("ConfigMap", overlay.Name + "-job", [("job.toml", Lines(overlay.Job.Text))]);
        var tls = Secret(overlay.Name + "-tls", overlay.Certificates.Select(file => (file.Name, Encoding.ASCII.GetBytes(file.Pem))));
        tls.Set("type", "kubernetes.io/tls");
        Rename(source.Objects, overlay.Name, new() { [BaseName + "-job"] = NameOf(job), [BaseName + "-tls"] = NameOf(tls) });
        List<YamlMappingNode> objects = [job, tls];
        if (overlay.Job.Files.Count > 0)
        {
            objects.Add(Secret(overlay.Name + "-files", overlay.Job.Files.Select(file => (file.Key, file.Value))));
            coordinator.MountReadOnly("files", PodJob.FilesFolder, "secret", Map(("secretName", Text(NameOf(objects[^1])))));
        }

        coordinator.Container.ListAt("command").Children[1] = overlay.Job.Command;
        SetSizes(overlay, coordinator, workers, volume);
        GiveData(overlay, coordinator, workers, policy);
        policy.At("metadata").Set("name", WithHash(overlay.Name, policy["spec"].ToString()));
        objects.AddRange(source.Objects);
        foreach (var each in new[] { coordinator, workers })
        {
            each.Container.Set("image", Text(overlay.Image));
            each.Spec.Set("activeDeadlineSeconds", Number((long)Math.Ceiling(overlay.Deadline.TotalSeconds)));
            SetIfGiven(each.Pod, "serviceAccountName", overlay.Store.ServiceAccount);
        }

        foreach (var labels in objects.Append(coordinator.Template).Append(workers.Template).Select(each => each.At("metadata", "labels")))
        {
            source.Labels.ToList().ForEach(label => labels.Set((string)label.Key!, (string)label.Value!));
            labels.Set(Label, Text(overlay.Name));
        }

        objects.ForEach(each => SetIfGiven(each.At("metadata"), "namespace", overlay.Namespace));
        return objects;
    }

    private static void SetSizes(Overlay overlay, JobManifest coordinator, JobManifest workers, YamlMappingNode volume)
    {
        workers.Spec.Set("parallelism", Number(overlay.Workers));
        foreach (var (job, size) in new[] { (coordinator, overlay.Coordinator), (workers, overlay.Worker) })
        {
            job.Reserve("cpu", size.Cpu);
            job.Reserve("memory", size.Memory);
        }

        if (overlay.Restarts is { } restarts)
        {
            coordinator.Spec.Set("maxFailedIndexes", Number(restarts));
        }

        SetIfGiven(volume.At("resources", "requests"), "storage", overlay.Storage);
        SetIfGiven(volume, "storageClassName", overlay.StorageClass);
    }

    /// <summary>Workers get credentials, or the data's volume, only if they read.</summary>
    private static void GiveData(Overlay overlay, JobManifest coordinator, JobManifest workers, YamlMappingNode policy)
    {
        void Mount(JobManifest job) => job.MountReadOnly(
            "data", PodJob.VolumeFolder, "persistentVolumeClaim", Map(("claimName", Text(overlay.DataVolume!)), ("readOnly", "true")));

        if (overlay.DataVolume is not null)
        {
            Mount(coordinator);
        }

        if (overlay.Job.UsesBucket)
        {
            overlay.Store.Grant(coordinator);
            overlay.Store.EgressRules().ToList().ForEach(policy.At("spec").ListAt("egress").Add);
        }

        if (overlay.Job.DataRoot is { } root)
        {
            workers.AddVariable("VGPENCR_DATA_ROOT", root);
            (ObjectAddress.IsMeantBy(root) ? overlay.Store.Grant : (Action<JobManifest>)Mount)(workers);
        }
    }

    /// <summary>Puts the analysis's name into each object's own name, and into all that refers to one.</summary>
    private static void Rename(List<YamlMappingNode> objects, string name, Dictionary<string, string> newNames)
    {
        objects.ForEach(each => newNames[NameOf(each)] = name + NameOf(each)[BaseName.Length..]);
        foreach (var mapping in objects.SelectMany(each => each.AllNodes).OfType<YamlMappingNode>().ToList())
        {
            foreach (var key in (string[])["name", "claimName", "secretName", "value", Label])
            {
                // An address has a port after the name.
                if (mapping.Children.TryGetValue(key, out var value) && value is YamlScalarNode { Value: { } text }
                    && text.Split(':')[0] is var old && newNames.TryGetValue(old, out var renamed))
                {
                    mapping.Set(key, Text(renamed + text[old.Length..]));
                }
            }
        }
    }

    private static YamlMappingNode Secret(string name, IEnumerable<(string Name, byte[] Content)> files) =>
        Holder("Secret", name, [.. files.Select(file => (file.Name, Text(Convert.ToBase64String(file.Content))))]);

    private static YamlMappingNode Holder(string kind, string name, (string Name, YamlScalarNode Content)[] files)
    {
        var data = new YamlMappingNode(files.Select(file => KeyValuePair.Create<YamlNode, YamlNode>(Text(file.Name), file.Content)));
        return Map(("apiVersion", "v1"), ("kind", kind), ("metadata", Map(("name", WithHash(name, data.ToString())))), ("data", data));
    }

    /// <summary>Other content then makes another object, so that applying a changed analysis cannot alter one that runs.</summary>
    private static YamlScalarNode WithHash(string name, string content) =>
        Text($"{name}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content)))[..10]}");

    private static string NameOf(YamlMappingNode manifest) => (string)manifest["metadata"]["name"]!;

    private static void SetIfGiven(YamlMappingNode node, string key, string? text)
    {
        if (text is not null)
        {
            node.Set(key, Text(text));
        }
    }
}
