using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Journal;

/// <summary>The ends of messages that tell how to go on with a run.</summary>
internal sealed record Advice(Sentence GoOn)
{
    public static Advice Resume { get; } = new($"Run the same command again, without {Flag.Overwrite}, to resume.");

    public IOException CannotWrite(string path, bool isDiskFull, Exception fault)
    {
        var cause = isDiskFull ? "the disk is full. Free some space" : fault.Message.TrimEnd('.');
        Sentence text = $"Cannot write {path}: {cause}. {GoOn}";
        return new IOException(text.ToString(), fault) { Data = { [nameof(Sentence)] = text } };
    }
}
