using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Shared.Protocol;

// All that the coordinator and a worker say to each other, in the order of a normal session.
//
// A session lasts from Welcome until either side notices a broken connection or silence. Remoting loses messages only
// when a connection breaks, so nothing is sent twice: the coordinator reassigns the units, and the worker starts anew.

/// <summary>A message that may cross the network.</summary>
internal interface IWireMessage;

/// <summary>A message between the coordinator and one slot of a worker.</summary>
internal interface ISlotMessage : IWireMessage
{
    int Slot { get; }
}

/// <summary>A message whose size has no bound.</summary>
internal interface IBulkMessage : ISlotMessage
{
    byte[] Bytes { get; }
}

/// <summary>A worker asks for a session, until it gets an answer. Every release must be able to read this.</summary>
internal sealed record Hello(string Version) : IWireMessage;

/// <summary>The worker may not take part. Every release must be able to read this.</summary>
internal sealed record Refused(string Reason) : IWireMessage;

/// <summary>The coordinator is alive, but still reads its data.</summary>
internal sealed record Standby : IWireMessage;

/// <summary>Opens a session. <paramref name="Worker"/> is its number, and names its shard.</summary>
internal sealed record Welcome(int Worker, JobKind Kind, long InputLength, string InputHash, long BytesPerSlot) : IWireMessage;

/// <summary>Sent by both sides throughout a session.</summary>
internal sealed record Heartbeat : IWireMessage;

internal sealed record InputRequest(long Offset) : IWireMessage;

internal sealed record InputChunk(byte[] Bytes) : IWireMessage;

/// <summary>A slot asks for its first order. Each of its later answers asks for another.</summary>
internal sealed record SlotReady(int Slot) : ISlotMessage;

/// <summary>Gets exactly one answer: <see cref="UnitDone"/>, <see cref="UnitFailed"/> or <see cref="UnitDropped"/>.</summary>
internal sealed record RunUnit(int Slot, int Unit, byte[] Bytes) : IBulkMessage;

internal sealed record CancelUnit(int Slot, int Unit) : ISlotMessage;

internal sealed record UnitDone(int Slot, int Unit, byte[] Bytes, PhaseSeconds Seconds, double BusySeconds) : IBulkMessage;

/// <summary>
/// <paramref name="Refusal"/> is given where the unit refused its input. Unless the worker is at fault, no retry can help.
/// </summary>
internal sealed record UnitFailed(int Slot, int Unit, string Cause, Diagnostic? Refusal = null, WorkerFault Fault = WorkerFault.None)
    : ISlotMessage;

/// <summary>Why a unit that failed on one worker may well succeed on another.</summary>
internal enum WorkerFault
{
    None,
    Memory,

    /// <summary>Its temporary files cannot be written or read.</summary>
    Disk,

    /// <summary>It cannot read the unit's files.</summary>
    Declined,

    /// <summary>The object store does not answer it.</summary>
    StoreOutage,

    /// <summary>The object store refuses it, as for its credentials.</summary>
    StoreRefusal,
}

internal sealed record UnitDropped(int Slot, int Unit) : ISlotMessage;

/// <summary>A piece of an <see cref="IBulkMessage"/> that exceeds a frame.</summary>
internal sealed record Fragment(int Slot, byte[] Part, bool IsLast) : ISlotMessage;

internal sealed record FragmentReceived(int Slot) : ISlotMessage;

/// <summary>The worker wants no more orders, and to be dismissed when it has answered those that it has.</summary>
internal sealed record Draining : IWireMessage;

/// <summary>The worker should exit. It answers by closing its connection.</summary>
internal sealed record Dismissed(Dismissal Reason) : IWireMessage;

internal enum Dismissal
{
    JobDone = 1,
    JobFailed = 2,
    Drained = 3,

    /// <summary>It has too little memory or disk for this job.</summary>
    Retired = 4,

    /// <summary>It should not exit, but knock again for the job that follows.</summary>
    NextJob = 5,
}
