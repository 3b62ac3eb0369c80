namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A flag in a message that has no <see cref="Setting"/> at hand, or that shows it in quotes with a value.</summary>
internal sealed record Flag(string Name, string? Value = null) : IMention
{
    public static readonly Flag Out = new("out"), Overwrite = new("overwrite"), Listen = new("listen"), Tls = new("tls");

    public string Text { get; init; } = Value is null ? $"--{Name}" : $"'--{Name} {Value}'";

    public override string ToString() => Text;
}

/// <summary>A result file in a message, which a client holds as a table.</summary>
internal sealed record TableFile(string Name) : IMention
{
    public override string ToString() => Name + ".csv";
}
