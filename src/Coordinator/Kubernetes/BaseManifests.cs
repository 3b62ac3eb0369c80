using YamlDotNet.RepresentationModel;

namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>The objects of deploy/k8s/base, which the program carries, with the labels that its kustomization gives them.</summary>
internal sealed class BaseManifests
{
    public BaseManifests()
    {
        var kustomization = Read("kustomization.yaml");
        Labels = (YamlMappingNode)kustomization["labels"][0]["pairs"];
        Objects = [.. kustomization.ListAt("resources").Select(file => Read((string)file!))];
    }

    public YamlMappingNode Labels { get; }

    public List<YamlMappingNode> Objects { get; }

    public YamlMappingNode Find(string kind, string name) =>
        Objects.Single(each => (string?)each["kind"] == kind && (string?)each["metadata"]["name"] == name);

    private static YamlMappingNode Read(string file)
    {
        using var text = new StreamReader(typeof(BaseManifests).Assembly.GetManifestResourceStream("k8s/" + file)!);
        return Yaml.Read(text);
    }
}
