using System.Diagnostics;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Renders a copy of a folder of deploy/k8s, with certificates of its own.</summary>
internal static class Overlay
{
    public static string Render(string overlay, ScratchFolder scratch, string space = "vgpencr")
    {
        Machine.Require("kubectl");
        string Kubectl(params string[] arguments)
        {
            // Some builds of kubectl ask a cluster for its version first, and a developer's own must be left alone.
            var command = new ProcessStartInfo("kubectl", arguments) { Environment = { ["KUBECONFIG"] = scratch["none"] } };
            return Tool.Run(Machine.CanMakeNamespaces ? command.Under("unshare", "--net") : command).Succeeded().Output;
        }

        Skip.IfNot(Kubectl("version", "--client").Contains("Kustomize Version"), "This kubectl is older than 1.24.");
        var source = Repository.File("deploy/k8s");
        var files = Directory.GetFiles(source, "*", SearchOption.AllDirectories);
        foreach (var file in files.Where(file => Path.GetExtension(file) is ".yaml" or ".toml"))
        {
            var copy = scratch["k8s/" + Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.WriteAllText(copy, File.ReadAllText(file).Replace("namespace: vgpencr\n", $"namespace: {space}\n"));
        }

        Tool.Vgpencr("certs", "--out", scratch[$"k8s/{overlay}/certs"]).Succeeded();
        return Kubectl("kustomize", scratch[$"k8s/{overlay}"]);
    }
}
