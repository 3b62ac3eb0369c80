using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>A job file, and the results that it gives on one machine without faults.</summary>
internal sealed class SampleJob
{
    // Beside the binaries, where one copy is kept however often the tests run.
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "kubernetes");

    private static readonly Lazy<string> TallParts = new(() =>
    {
        TallTable.Simulate(Path.Combine(Folder, "parts"), covariates: 5, parts: 3, rowsEach: 34_000);
        return Path.Combine(Folder, "parts");
    });

    private readonly Func<string> _data;
    private readonly Lazy<string> _calm;

    /// <summary>The data is a path, or null for a command that takes none.</summary>
    private SampleJob(string name, string command, Func<string> data, string options)
    {
        (Command, _data, Options) = (command, data, options);
        _calm = new(() =>
        {
            var folder = Directory.CreateDirectory(Path.Combine(Folder, name)).FullName;
            File.WriteAllText(folder + ".toml", Text);
            Tool.Vgpencr(command, "--job", folder + ".toml", "--out", folder, "--overwrite").Succeeded();
            return folder;
        });
    }

    /// <summary>Many units, each of which takes next to no time.</summary>
    public static SampleJob Long { get; } = new("long", "cv", SmallTable, "formula = 'y ~ z1 + z2'\nrepeats = 150");

    public static SampleJob Reseeded { get; } = new("reseeded", "cv", SmallTable, Long.Options + "\nseed = 2");

    public static SampleJob Short { get; } = new("short", "cv", SmallTable, "formula = 'y ~ z1 + z2 + z3'\nrepeats = 3");

    /// <summary>The job of the overlay shared-data, on just enough rows for workers to read them.</summary>
    public static SampleJob Tall { get; } = new("tall", "cv", () => TallParts.Value, "formula = 'y ~ ns(., df=4)'\nrepeats = 100");

    public static SampleJob Infer { get; } = new("infer", "infer", SmallTable, "formula = 'y ~ .'\nrepeats = 20");

    public static SampleJob Compare { get; } =
        new("compare", "compare", SmallTable, "formula = 'y ~ .'\nmethods = ['vgpencr', 'vpencr']\nrepeats = 2");

    public static SampleJob Study { get; } = new("study", "study", () => null, "design = 'additive'\nsize = 8\nreplications = 2");

    public static SampleJob Scale { get; } =
        new("scale", "scale", SmallTable, "formula = 'y ~ .'\nrepeats = 2\nworkers = [1, 2]\nscaling = 'strong'");

    public string Command { get; }

    public string Data => _data();

    public string Options { get; }

    public string Text => Data is null ? Options + "\n" : TextWith(Data);

    public string Calm => _calm.Value;

    public string TextWith(string data) => $"data = '{data}'\n{Options}\n";

    private static string SmallTable() => Repository.File("tests/Cluster.Tests/Samples/data.csv");
}
