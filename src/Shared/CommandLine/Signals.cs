using System.Runtime.InteropServices;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>Turns Ctrl-C and SIGTERM into a call with the exit code that each deserves.</summary>
internal sealed class Signals(Action<int> stop) : IDisposable
{
    private readonly PosixSignalRegistration _interrupt = Handle(PosixSignal.SIGINT, () => stop(ExitCodes.Interrupted));
    private readonly PosixSignalRegistration _terminate = Handle(PosixSignal.SIGTERM, () => stop(ExitCodes.Terminated));

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
    }

    private static PosixSignalRegistration Handle(PosixSignal signal, Action action) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            action();
        });
}
