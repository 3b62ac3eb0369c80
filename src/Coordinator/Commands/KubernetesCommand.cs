using VgpencrCluster.Coordinator.Kubernetes;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using static VgpencrCluster.Coordinator.Commands.KubernetesSettings;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr kubernetes</c>: prints the manifests of one analysis. It contacts neither a cluster nor a bucket.</summary>
internal static class KubernetesCommand
{
    /// <param name="analyses">The commands that it can run, of which the first is the default.</param>
    public static ToolCommand Create(params ToolCommand[] analyses)
    {
        var command = Setting.Choice("command", "What the job file is for.", [.. analyses.Select(each => (each.Name, each))]);
        return new(
            "kubernetes",
            "Print all that 'kubectl apply -f -' needs to run a job file on Kubernetes.",
            [Job, Image, Name, Workers, command, .. Optional],
            settings => Run(settings, settings.Get(command), settings.IsGiven(command) ? [] : analyses))
        {
            Examples =
            [
                "vgpencr kubernetes --job job.toml --image IMAGE --name visits --workers 16 --secret s3 | kubectl apply -f -",
                "vgpencr kubernetes --job job.toml --command infer --image IMAGE --name tests --workers 4 --worker-cpu 8",
            ],
        };
    }

    private static void Run(Settings settings, ToolCommand command, ToolCommand[] alternatives)
    {
        var (path, image, name) = (settings.Require(Job), settings.Require(Image), settings.Require(Name));
        var workers = settings.Get(Workers) ?? throw new InputException($"{Workers} is required. {Workers.Option.Description}");
        Optional.ToList().ForEach(setting => setting.Check(settings));
        var file = new PodJobFile(command, Read(path, command, alternatives), path, settings.IsGiven(DataVolume));
        var overlay = new Overlay(name, image, workers, file.Check(workers), NewCertificates.Make().Files)
        {
            Namespace = settings.Get(Namespace),
            Coordinator = new(settings.Get(CoordinatorCpu), settings.Get(CoordinatorMemory)),
            Worker = new(settings.Get(WorkerCpu), settings.Get(WorkerMemory)),
            Storage = settings.Get(Storage),
            StorageClass = settings.Get(StorageClass),
            DataVolume = settings.Get(DataVolume),
            Store = new(settings.Get(Secret), settings.Get(Endpoint), settings.Get(Region), settings.Get(ServiceAccount)),
            Deadline = TimeSpan.FromHours(settings.Get(Deadline)),
            Restarts = settings.Get(Restarts),
        };
        foreach (var warning in file.Warnings.Concat(StoreWarnings(settings, overlay)))
        {
            Terminal.Warn(warning);
        }

        using var output = Terminal.OpenOutput();
        Yaml.Write(Manifests.Of(overlay), output);
    }

    private static Settings Read(string path, ToolCommand command, ToolCommand[] alternatives)
    {
        try
        {
            return command.ReadJobFile(path);
        }
        catch (InputException refusal) when (alternatives.Where(other => Takes(other, path)).ToList() is [_, ..] others)
        {
            var choices = string.Join(" or ", others.Select(other => $"'--command {other.Name}'"));
            throw new InputException($"{refusal.Diagnostic.Text} The command is {command.Name} by default. This file suits {choices}.");
        }
    }

    private static bool Takes(ToolCommand command, string path)
    {
        try
        {
            command.Check!(command.ReadJobFile(path));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static IEnumerable<Diagnostic> StoreWarnings(Settings settings, Overlay overlay)
    {
        if (!overlay.Job.UsesBucket)
        {
            return new Setting[] { Secret, Endpoint, Region }.Where(settings.IsGiven)
                .Select(idle => new Diagnostic(Code.IdleOption, $"{idle} has no effect, as the job file has no s3:// address."));
        }

        Sentence? doubt = overlay.Store switch
        {
            { Endpoint.IsLoopback: true } => (Sentence)$"{Endpoint} names this machine, which for a pod is that pod itself.",
            { Secret: null, ServiceAccount: null } => (Sentence)(
                $"Without {Secret} or {ServiceAccount}, the pods have only the credentials of their node or their namespace."),
            _ => null,
        };
        return doubt is null ? [] : [new(Code.StoreAccess, doubt)];
    }
}
