using System.Globalization;
using System.Text.RegularExpressions;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of <c>vgpencr kubernetes</c>. Each refuses what the API server would, which takes objects one by one.</summary>
internal static partial class KubernetesSettings
{
    /// <summary>A pod's host name adds "-coordinator" and an index to it, and may have 63 characters.</summary>
    private const int LongestName = 47;

    private const int MostWorkers = 5000, MostRestarts = 999, DefaultHours = 168, MostHours = 87_600;
    private const double LeastMemory = 256 << 20;

    public static readonly Setting<string?> Job =
        Setting.Path("job", "JOB.toml", "The job file of the analysis. Its data is at an s3:// address, on --data-volume, or small.");

    public static readonly Setting<string?> Image = Matching(
        "image", "IMAGE", "The image that the project's Dockerfile builds, in this program's version.", ImageName(),
        "an image's name, such as registry.example.org/vgpencr:0.3.0");

    public static readonly Setting<string?> Name = Setting.Custom<string?>(
        "name", "NAME", "Starts the name of every object, and tells this analysis from others in its namespace.",
        text => Word().IsMatch(text) && char.IsAsciiLetter(text[0]) && text.Length <= LongestName
            ? text
            : throw new FormatException(
                $"up to {LongestName} lower-case letters, digits and dashes, with a letter first and no dash last"),
        null);

    public static readonly Setting<int?> Workers = Setting.OptionalCount("workers", "The number of worker pods.", least: 1, MostWorkers);

    public static readonly Setting<string?> Namespace = Matching(
        "namespace", "NAME", "An existing namespace. [default: the one that kubectl is given]", Word(),
        "up to 63 lower-case letters, digits and dashes");

    public static readonly Setting<string?> Secret =
        Reference("secret", "A Secret whose keys are the AWS SDK's variables, such as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.");

    public static readonly Setting<Uri?> Endpoint = Setting.Custom<Uri?>(
        "endpoint", "URL", "The object store's address as the pods reach it. [default: the Secret's AWS_ENDPOINT_URL, or Amazon S3]",
        ParseEndpoint, null);

    public static readonly Setting<string?> Region =
        Matching("region", "NAME", "The bucket's region. [default: the Secret's AWS_REGION]", Word(), "a name such as eu-west-1");

    public static readonly Setting<string?> ServiceAccount =
        Reference("service-account", "The pods' service account, for its rights on the bucket or its secrets for pulling the image.");

    public static readonly Setting<string?> DataVolume =
        Reference("data-volume", "A PersistentVolumeClaim with data, which the job file finds under /mnt/data.");

    public static readonly Setting<string?> WorkerCpu = Cpus("worker-cpu", "Each worker's CPUs, which decide its slots. [default: 1]");

    public static readonly Setting<string?> WorkerMemory = Bytes("worker-memory", "Each worker's memory. [default: 2Gi]");

    public static readonly Setting<string?> CoordinatorCpu = Cpus("coordinator-cpu", "The coordinator's CPUs. [default: from 0.5 to 2]");

    public static readonly Setting<string?> CoordinatorMemory = Bytes("coordinator-memory", "The coordinator's memory. [default: 2Gi]");

    public static readonly Setting<string?> Storage =
        Bytes("storage", "The size of the volume for the journal and the results. [default: 10Gi]");

    public static readonly Setting<string?> StorageClass = Reference("storage-class", "That volume's class. [default: the cluster's]");

    public static readonly Setting<int?> Restarts =
        Setting.OptionalCount("restarts", "How often the coordinator's pod is replaced. [default: 10]", least: 0, MostRestarts);

    public static readonly Setting<double> Deadline = Setting.Custom<double>(
        "deadline", "HOURS", $"Both Jobs fail after this time, and the journal stays. [default: {DefaultHours}]",
        text => Setting.ParsePositive(text) is var hours and <= MostHours ? hours : throw new FormatException("ten years at most"),
        DefaultHours);

    public static IReadOnlyList<Setting> Optional { get; } =
    [
        Namespace, Secret, Endpoint, Region, ServiceAccount, DataVolume, WorkerCpu, WorkerMemory, CoordinatorCpu, CoordinatorMemory,
        Storage, StorageClass, Restarts, Deadline,
    ];

    private static Setting<string?> Matching(string name, string valueName, string help, Regex pattern, string expected) =>
        Setting.Custom<string?>(name, valueName, help, text => pattern.IsMatch(text) ? text : throw new FormatException(expected), null);

    private static Setting<string?> Reference(string name, string help) =>
        Matching(name, "NAME", help, ObjectName(), "an object's name, of lower-case letters, digits, dashes and dots");

    private static Setting<string?> Cpus(string name, string help) =>
        Matching(name, "N", help, CpuQuantity(), "a number of CPUs from 0.001 to 9999, such as 4, 0.5 or 500m");

    /// <summary>Kubernetes would take 4 for four bytes, and 512m for half of one.</summary>
    private static Setting<string?> Bytes(string name, string help) => Setting.Custom<string?>(
        name, "SIZE", help,
        text => ByteQuantity().Match(text) is { Success: true, Groups: var parts }
            && double.Parse(parts[1].Value, CultureInfo.InvariantCulture)
            * Math.Pow(parts[3].Length > 0 ? 1024 : 1000, 2 + "MGT".IndexOf(parts[2].Value, StringComparison.Ordinal)) >= LeastMemory
                ? text
                : throw new FormatException("at least 256Mi, with its unit, such as 512Mi or 8Gi"),
        null);

    /// <summary>The usual refusal would repeat the text, and so a password in it.</summary>
    private static Uri ParseEndpoint(string text) => text.Contains('@')
        ? throw new Core.InputException($"{Endpoint} must hold no user or password. Put the credentials into the Secret of {Secret}.")
        : Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", Query: "", Fragment: "" }
            && !text.Any(char.IsWhiteSpace) ? url
        : throw new FormatException("a URL such as https://store.example.org:9000");

    [GeneratedRegex(@"\A[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?\z")]
    private static partial Regex Word();

    [GeneratedRegex(@"\A(?=.{1,253}\z)[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*\z")]
    private static partial Regex ObjectName();

    [GeneratedRegex(@"\A(?!.*//)[A-Za-z0-9\[][-A-Za-z0-9._/:@\]]*\z")]
    private static partial Regex ImageName();

    [GeneratedRegex(@"\A(?=.*[1-9])([0-9]{1,4}(\.[0-9]{1,3})?|[0-9]{1,7}m)\z")]
    private static partial Regex CpuQuantity();

    [GeneratedRegex(@"\A([0-9]{1,6}(?:\.[0-9]{1,3})?)([MGT])(i?)\z")]
    private static partial Regex ByteQuantity();
}
