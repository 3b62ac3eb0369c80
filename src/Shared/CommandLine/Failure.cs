using VgpencrCluster.Core;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>How a program ends that did not finish: one message and an exit code. A refusal has a code of its own for the log.</summary>
internal sealed record Failure(Sentence Text, int ExitCode, string? LogCode = null)
{
    public bool IsInterruption => ExitCode is ExitCodes.Interrupted or ExitCodes.Terminated;

    public string Message => Text.In(FlagWording.Word);

    private string Kind => IsInterruption ? "interrupted" : "error";

    public static Failure Of(Exception fault) => fault switch
    {
        AggregateException many => Of(many.Flatten().InnerExceptions[0]),
        OutOfMemoryException => new(
            $"The {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9:F1} GB of memory available ran out. "
            + $"Use fewer columns or {new Flag("slots")}, or more memory.",
            ExitCodes.Failed),
        InputException refusal => new(refusal.Diagnostic.Text, ExitCodes.BadInput, refusal.Diagnostic.Code.Word()),
        StoreException { IsBadInput: true } => Of(new InputException(Code.UnreadableFile, fault.Message)),
        RunStoppedException stop => new(stop.Text, stop.ExitCode),
        _ => new(
            fault.Data[nameof(Sentence)] as Sentence
            ?? (fault is IOException or StoreException or UnauthorizedAccessException ? fault.Message : fault.ToString()),
            ExitCodes.Failed),
    };

    /// <summary>Returns the exit code.</summary>
    public int Report()
    {
        if (Logs.IsJson)
        {
            Text.Logger(LogCode ?? Kind).Error("{Reason:l}", Message);
        }
        else
        {
            Console.Error.WriteLine($"{Kind}: {Message}");
        }

        return ExitCode;
    }
}
