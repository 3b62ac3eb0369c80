using VgpencrCluster.Core.Analyses.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of one slot, one at a time, and keeps its buffers between them.</summary>
internal interface IUnitRunner
{
    /// <summary>Throws <see cref="Core.InputException"/> where the data is at fault, so that no retry can help.</summary>
    UnitOutput Run(byte[] order, CancellationToken cancellation);
}

/// <summary>This worker cannot run the unit, though another may.</summary>
internal sealed class UnitDeclinedException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The order counted on something that this worker does not have. The unit is dropped, and its next order says more.</summary>
internal sealed class OrderTooShortException : Exception;

/// <param name="Result">For <see cref="IJob.Accept"/> and the journal. It may exceed a frame.</param>
/// <param name="Seconds">Where the time went.</param>
internal sealed record UnitOutput(byte[] Result, PhaseSeconds Seconds);
