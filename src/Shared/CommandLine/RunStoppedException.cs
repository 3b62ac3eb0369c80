namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A run ends early for a reason that its message tells in full, so that a stack trace would add nothing.</summary>
internal sealed class RunStoppedException(string message, int exitCode = ExitCodes.Failed) : Exception(message)
{
    public int ExitCode => exitCode;
}
