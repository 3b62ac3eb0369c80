using System.Text.Json;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>
/// A run's failure, kept in its folder. A scheduler that restarts whatever fails then hears the same at once from each new run,
/// which would otherwise read the data again, or wait again for workers.
/// </summary>
/// <param name="Batch">Of --batch-id.</param>
/// <param name="Owner">The failure of a run that had been taken over does not count.</param>
/// <param name="Message">As it was shown.</param>
/// <param name="ExitCode">1 or 2.</param>
/// <param name="LogCode">As <see cref="Failure.LogCode"/>.</param>
internal sealed record BatchFailure(string Batch, string Owner, string Message, int ExitCode, string? LogCode)
{
    private const string FileName = ".failure";

    public static async Task<int> RunOrRepeatAsync(string folder, string batch, Func<Task<int>> run)
    {
        var path = Path.Combine(folder, FileName);
        if (Read(path) is { } earlier && earlier.Batch == batch && earlier.Owner == FolderClaim.OwnerOf(folder))
        {
            Logs.Coded("failed-before").Information("This job has failed in an earlier run, whose last message follows.");
            return new Failure(earlier.Message, earlier.ExitCode, earlier.LogCode).Report();
        }

        try
        {
            return await run();
        }
        catch (Exception fault) when (Failure.Of(fault) is { IsInterruption: false } failure)
        {
            new BatchFailure(batch, FolderClaim.OwnName, failure.Message, failure.ExitCode, failure.LogCode).TrySave(folder, path);
            throw;
        }
    }

    private static BatchFailure? Read(string path)
    {
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<BatchFailure>(File.ReadAllBytes(path)) : null;
        }
        catch (JsonException)
        {
            // A kill or a full disk cut it short.
            return null;
        }
    }

    private void TrySave(string folder, string path)
    {
        try
        {
            if (FolderClaim.OwnerOf(folder) == Owner)
            {
                File.WriteAllBytes(path, JsonSerializer.SerializeToUtf8Bytes(this));
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The next run then finds the failure for itself.
        }
    }
}
