namespace VgpencrCluster.Coordinator.Journal;

/// <summary>The ends of messages that tell how to go on with a run.</summary>
internal static class Advice
{
    public const string Resume = "Run the same command again, without --overwrite, to resume.";

    public static IOException CannotWrite(string path, bool isDiskFull, Exception fault) =>
        new($"Cannot write {path}: {(isDiskFull ? "the disk is full. Free some space" : fault.Message.TrimEnd('.'))}. {Resume}", fault);
}
