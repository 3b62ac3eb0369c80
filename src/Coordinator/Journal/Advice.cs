using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Journal;

/// <summary>The ends of messages that tell how to go on with a run.</summary>
internal sealed record Advice(Sentence GoOn)
{
    public static Advice Resume { get; } = new($"Run the same command again, without {Flag.Overwrite}, to resume.");

    /// <summary>A run that is restarted unasked cannot have --overwrite, and a pod cannot choose its folder.</summary>
    public static Sentence UnderScheduler { get; } =
        (Sentence)$"Start in an empty folder. On Kubernetes, give the analysis another name, or first delete its Jobs and its volume.";

    /// <summary>How to start afresh, where --overwrite is not the way.</summary>
    public Sentence? Afresh { get; init; }

    public IOException CannotWrite(string path, bool isDiskFull, Exception fault)
    {
        var cause = isDiskFull ? "the disk is full. Free some space" : fault.Message.TrimEnd('.');
        Sentence text = $"Cannot write {path}: {cause}. {GoOn}";
        return new IOException(text.ToString(), fault) { Data = { [nameof(Sentence)] = text } };
    }
}
