using YamlDotNet.RepresentationModel;
using static VgpencrCluster.Coordinator.Kubernetes.Yaml;

namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>Edits a Job that has one container.</summary>
internal sealed class JobManifest(YamlMappingNode job)
{
    public YamlMappingNode Spec => job.At("spec");

    public YamlMappingNode Template => Spec.At("template");

    public YamlMappingNode Pod => Template.At("spec");

    public YamlMappingNode Container => (YamlMappingNode)Pod["containers"][0];

    /// <summary>Kubernetes would expand $(NAME) in the value, and takes $$ for a dollar.</summary>
    public void AddVariable(string name, string value) =>
        Container.ListAt("env").Add(Map(("name", name), ("value", Text(value.Replace("$", "$$")))));

    public void MountReadOnly(string volume, string path, string kind, YamlMappingNode source)
    {
        Container.ListAt("volumeMounts").Add(Map(("name", volume), ("mountPath", path), ("readOnly", "true")));
        Pod.ListAt("volumes").Add(Map(("name", volume), (kind, source)));
    }

    /// <summary>As both its request and its limit.</summary>
    public void Reserve(string resource, string? quantity)
    {
        if (quantity is not null)
        {
            Container.At("resources", "requests").Set(resource, Text(quantity));
            Container.At("resources", "limits").Set(resource, Text(quantity));
        }
    }
}
