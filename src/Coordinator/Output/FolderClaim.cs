using System.Diagnostics;
using System.Text;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>
/// Hands a result folder from a run that may still be alive, such as one on a lost node, to its successor. Each writes its name into
/// one file, and a run that finds another's name there exits. That also holds where a network volume has dropped the folder's lock.
/// </summary>
/// <param name="folder">Of --out.</param>
/// <param name="patience">How long a predecessor may keep the lock.</param>
internal sealed class FolderClaim(string folder, TimeSpan patience) : IDisposable
{
    private const string FileName = ".owner";
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>Where machines do not see each other's locks, this lets a write end that a predecessor has begun.</summary>
    private static readonly TimeSpan TimeToYield = TimeSpan.FromSeconds(1);

    private Timer? _watch;

    public static string OwnName { get; } = Guid.NewGuid().ToString("N");

    /// <summary>The run that claimed the folder last, if any did.</summary>
    public static string? OwnerOf(string folder)
    {
        try
        {
            using var reader = new StreamReader(Open(folder, FileMode.Open, FileAccess.Read));
            return reader.ReadToEnd();
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Returns the folder's lock once any predecessor has let it go.</summary>
    public FileStream TakeOver(Func<FileStream?> tryLock)
    {
        var hasPredecessor = OwnerOf(folder) is not null;

        // In place, since a network volume may go on showing a file that was replaced, and a full disk has no room for another.
        using (var file = Open(folder, FileMode.OpenOrCreate, FileAccess.Write))
        {
            file.Write(Encoding.ASCII.GetBytes(OwnName));
            file.SetLength(OwnName.Length);
            file.Flush(flushToDisk: true);
        }

        if (hasPredecessor)
        {
            Logs.Coded("taking-over").Information("Taking over {Folder:l} from an earlier run, which stops if it is alive.", folder);
            Thread.Sleep(TimeToYield);
        }

        for (var clock = Stopwatch.StartNew(); clock.Elapsed < patience; Thread.Sleep(LookInterval))
        {
            ExitIfLost();
            if (tryLock() is { } held)
            {
                _watch = new Timer(_ => Look(), null, LookInterval, LookInterval);
                return held;
            }
        }

        throw new RunStoppedException(
            $"Another run has not let go of {Flag.Out} {folder} in {patience.TotalSeconds:F0} s ({new Flag("worker-timeout")}). "
            + $"It is frozen, or has no {new Flag("take-over")}. End it, and run the same command again to resume.");
    }

    /// <summary>Ends the process on the spot, since an orderly end would write to the journal and dismiss the workers.</summary>
    public void ExitIfLost()
    {
        if (OwnerOf(folder) != OwnName)
        {
            ToolEntry.Exit(
                new RunStoppedException($"A later run has taken over {folder}, and goes on from its journal.", ExitCodes.Terminated));
        }
    }

    public void Dispose() => _watch?.Dispose();

    private static FileStream Open(string folder, FileMode mode, FileAccess access) =>
        new(Path.Combine(folder, FileName), mode, access, FileShare.ReadWrite, bufferSize: 0);

    private void Look()
    {
        try
        {
            ExitIfLost();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            // The next write looks too, and reports it.
        }
    }
}
