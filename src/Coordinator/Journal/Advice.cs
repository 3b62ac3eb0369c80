namespace VgpencrCluster.Coordinator.Journal;

/// <summary>The ends of messages that tell how to go on with a run.</summary>
internal sealed record Advice(string GoOn)
{
    public static Advice Resume { get; } = new("Run the same command again, without --overwrite, to resume.");

    public IOException CannotWrite(string path, bool isDiskFull, Exception fault)
    {
        var cause = isDiskFull ? "the disk is full. Free some space" : fault.Message.TrimEnd('.');
        return new IOException($"Cannot write {path}: {cause}. {GoOn}", fault);
    }
}
