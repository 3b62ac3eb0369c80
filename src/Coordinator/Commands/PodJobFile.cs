using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Kubernetes;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Checks a job file, and turns it into one that a pod can run.</summary>
/// <param name="command">What it is for.</param>
/// <param name="job">Its options.</param>
/// <param name="path">For messages.</param>
/// <param name="hasDataVolume">Whether the pods have one.</param>
internal sealed class PodJobFile(ToolCommand command, Settings job, string path, bool hasDataVolume)
{
    /// <summary>"kubectl apply" copies an object into an annotation, which holds 256 KiB, and Base64 adds a third.</summary>
    private const int MostCarriedBytes = 190_000;

    private const string DataKey = "data";

    /// <summary>The manifests decide these.</summary>
    private static readonly string[] KeysOfPods =
        ["out", "slots", "listen", "advertise", "tls", "insecure", "metrics", "log-format", "take-over", "batch-id"];

    private readonly Dictionary<string, string?> _changes = KeysOfPods.ToDictionary(key => key, _ => (string?)null);
    private readonly Dictionary<string, byte[]> _files = [];

    public List<Diagnostic> Warnings { get; } = [];

    private IEnumerable<Setting> Given => command.Settings.Where(setting => setting != Settings.Job && job.IsGiven(setting));

    public PodJob Check(int workers)
    {
        Given.ToList().ForEach(setting => setting.Check(job));
        var data = job.FindPath(DataSettings.Data);
        CheckOptions(data);
        RefuseWhatPodsCannotDo(workers);
        List<(string Key, string Path)> inputs =
        [
            .. data is null ? [] : new[] { (DataKey, data) },
            .. Given.Where(setting => setting.IsPath && !KeysOfPods.Contains(setting.Name))
                .Select(setting => (setting.Name, job.TextOf(setting)!)),
        ];
        var objects = inputs.Select(input => input.Path).Where(ObjectAddress.IsMeantBy).Select(ObjectAddress.Parse).ToList();
        var carried = inputs.FindAll(input => !ObjectAddress.IsMeantBy(input.Path) && !IsOnVolume(input.Path));
        carried.ForEach(input => Carry(input.Key, input.Path));
        if (data is not null && carried.Count == inputs.Count)
        {
            // The pod repeats the warnings, and puts them into the results.
            DataSettings.Load(job, job.Get(MethodSettings.Prior), _ => { }).Dispose();
        }

        WarnOfIdleOptions();
        return new(command.Name, job.JobFile!.With(_changes), _files)
        {
            UsesBucket = JobCommand.CopyOf(job, Advice.Resume) is not null || objects.Count > 0,
            DataRoot = data is not null && job.Get(ClusterSettings.SharedData) && command.Name is "cv" or "fit" ? RootOf(data) : null,
        };
    }

    /// <summary>Up to the first pattern, so that workers may read little else.</summary>
    private string? RootOf(string data) =>
        IsOnVolume(data) ? PodJob.VolumeFolder
        : !ObjectAddress.IsMeantBy(data) ? null
        : data.IndexOfAny(['*', '?']) is >= 0 and var pattern ? data[..data.LastIndexOf('/', pattern)]
        : data;

    private void CheckOptions(string? data)
    {
        if (data is null && job.IsGiven(DataSettings.Formula))
        {
            throw new InputException($"{path} names no table. Add a line such as: data = \"s3://BUCKET/table.csv\"");
        }

        try
        {
            command.Check!(job);
        }
        catch (InputException refusal)
        {
            throw new InputException(refusal.Diagnostic.Code, $"{path}: {refusal.Diagnostic.Text}", refusal);
        }
    }

    private void RefuseWhatPodsCannotDo(int workers)
    {
        if (job.Get(JobCommand.Overwrite))
        {
            throw new InputException(
                $"{path} has 'overwrite', so each new coordinator pod would throw away the work of the last. Remove that line.");
        }

        if (job.JobFile!.Find(JobCommand.Out.Name, isPath: false) is { } folder && ObjectAddress.IsMeantBy(folder))
        {
            throw new InputException($"{path}: 'out' cannot be in a bucket, as it holds the journal. Rename that key to 'copy-to'.");
        }

        var (key, wanted) = job.Get(ScaleCommand.Workers) is { } counts
            ? (ScaleCommand.Workers.Name, counts.Max())
            : (ClusterSettings.MinWorkers.Name, job.Get(ClusterSettings.MinWorkers));
        if (wanted > workers)
        {
            throw new InputException($"'{key}' in {path} waits for {wanted} workers, but {KubernetesSettings.Workers} is {workers}.");
        }
    }

    private bool IsOnVolume(string input) => hasDataVolume && (input + "/").StartsWith(PodJob.VolumeFolder + "/", StringComparison.Ordinal);

    /// <summary>Puts a small local file into the manifests.</summary>
    private void Carry(string key, string input)
    {
        var room = MostCarriedBytes - _files.Values.Sum(content => content.Length);
        if (key == TableSettings.Genotypes.Name || !File.Exists(input) || new FileInfo(input).Length > room)
        {
            var obstacle = Path.Exists(input) || key == TableSettings.Genotypes.Name || input.AsSpan().ContainsAny('*', '?')
                ? $"the pods cannot see {input}, and the manifests carry only single files of {MostCarriedBytes / 1000} kB in all"
                : $"there is no file '{input}'";
            throw new InputException(Code.UnreadableFile,
                $"'{key}' in {path}: {obstacle}. Give an s3:// address, or a path under {PodJob.VolumeFolder} "
                + $"with {KubernetesSettings.DataVolume}.");
        }

        // A Secret's keys allow only these characters.
        var name = string.Concat(Path.GetFileName(input).TrimStart('.').Select(
            letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_'));
        name = name == "" || _files.ContainsKey(name) ? $"{key}-{name}" : name;
        (_files[name], _changes[key]) = (File.ReadAllBytes(input), $"{PodJob.FilesFolder}/{name}");
    }

    private void WarnOfIdleOptions()
    {
        if (Given.Select(setting => setting.Name).Intersect(KeysOfPods).ToList() is [_, ..] keys)
        {
            Warnings.Add(new(Code.IdleOption, $"The manifests set these keys of {path} in their own way: {string.Join(", ", keys)}."));
        }

        string[] own = [.. KeysOfPods, KubernetesSettings.Job.Name, KubernetesSettings.Workers.Name];
        Warnings.AddRange(command.Settings.Where(setting => !own.Contains(setting.Name))
            .Where(setting => Environment.GetEnvironmentVariable(setting.Variable) is { Length: > 0 })
            .Select(setting =>
                new Diagnostic(Code.IdleOption, $"{setting.Variable} does not reach the pods. Put '{setting.Name}' into {path}.")));
    }
}
