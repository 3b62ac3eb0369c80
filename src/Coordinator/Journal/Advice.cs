namespace VgpencrCluster.Coordinator.Journal;

/// <summary>The ends of messages that tell how to go on with a run.</summary>
internal static class Advice
{
    /// <summary>A process runs one command, and one that cannot resume replaces this.</summary>
    public static string GoOn { get; set; } = "Run the same command again, without --overwrite, to resume.";

    public static IOException CannotWrite(string path, bool isDiskFull, Exception fault)
    {
        var cause = isDiskFull ? "the disk is full. Free some space" : fault.Message.TrimEnd('.');
        return new IOException($"Cannot write {path}: {cause}. {GoOn}", fault);
    }
}
