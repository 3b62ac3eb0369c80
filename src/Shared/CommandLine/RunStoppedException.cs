namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A run ends early for a reason that its message tells in full, so that a stack trace would add nothing.</summary>
internal sealed class RunStoppedException(Sentence text, int exitCode = ExitCodes.Failed) : Exception(text.ToString())
{
    public Sentence Text => text;

    public int ExitCode => exitCode;
}
