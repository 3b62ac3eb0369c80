using System.Buffers;
using MessagePack;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Shared.Protocol;

/// <summary>A message is its tag and then its fields, as MessagePack values. No type is ever named on the wire.</summary>
internal static class WireFormat
{
    private enum Tag
    {
        // These two keep their numbers and fields, so that different releases can tell each other apart.
        Hello = 1,
        Refused = 2,
        Standby,
        Welcome,
        Heartbeat,
        InputRequest,
        InputChunk,
        SlotReady,
        RunUnit,
        CancelUnit,
        UnitDone,
        UnitFailed,
        UnitDropped,
        Fragment,
        FragmentReceived,
        Draining,
        Dismissed,
    }

    public static byte[] Encode(IWireMessage message) => message switch
    {
        Hello m => Pack(Tag.Hello, m.Version),
        Refused m => Pack(Tag.Refused, m.Reason),
        Standby => Pack(Tag.Standby),
        Welcome m => Pack(Tag.Welcome, m.Worker, (int)m.Kind, m.InputLength, m.InputHash, m.BytesPerSlot),
        Heartbeat => Pack(Tag.Heartbeat),
        InputRequest m => Pack(Tag.InputRequest, m.Offset),
        InputChunk m => Pack(Tag.InputChunk, m.Bytes),
        SlotReady m => Pack(Tag.SlotReady, m.Slot),
        RunUnit m => Pack(Tag.RunUnit, m.Slot, m.Unit, m.Bytes),
        CancelUnit m => Pack(Tag.CancelUnit, m.Slot, m.Unit),
        UnitDone { Seconds: var s } m =>
            Pack(Tag.UnitDone, m.Slot, m.Unit, m.Bytes, s.Moments, s.Posterior, s.Path, s.Scoring, m.BusySeconds),
        UnitFailed m => Pack(Tag.UnitFailed, m.Slot, m.Unit, m.Cause, Contracts.Write(m.Refusal), (int)m.Fault),
        UnitDropped m => Pack(Tag.UnitDropped, m.Slot, m.Unit),
        Fragment m => Pack(Tag.Fragment, m.Slot, m.Part, m.IsLast),
        FragmentReceived m => Pack(Tag.FragmentReceived, m.Slot),
        Draining => Pack(Tag.Draining),
        Dismissed m => Pack(Tag.Dismissed, (int)m.Reason),
        _ => throw new ArgumentException($"{message.GetType().Name} has no wire format.", nameof(message)),
    };

    public static IWireMessage Decode(ReadOnlyMemory<byte> bytes)
    {
        var r = new MessagePackReader(bytes);
        return (Tag)r.ReadInt32() switch
        {
            Tag.Hello => new Hello(Text(ref r)),
            Tag.Refused => new Refused(Text(ref r)),
            Tag.Standby => new Standby(),
            Tag.Welcome => new Welcome(r.ReadInt32(), (JobKind)r.ReadInt32(), r.ReadInt64(), Text(ref r), r.ReadInt64()),
            Tag.Heartbeat => new Heartbeat(),
            Tag.InputRequest => new InputRequest(r.ReadInt64()),
            Tag.InputChunk => new InputChunk(Bytes(ref r)),
            Tag.SlotReady => new SlotReady(r.ReadInt32()),
            Tag.RunUnit => new RunUnit(r.ReadInt32(), r.ReadInt32(), Bytes(ref r)),
            Tag.CancelUnit => new CancelUnit(r.ReadInt32(), r.ReadInt32()),
            Tag.UnitDone => new UnitDone(r.ReadInt32(), r.ReadInt32(), Bytes(ref r), Phases(ref r), r.ReadDouble()),
            Tag.UnitFailed => new UnitFailed(
                r.ReadInt32(), r.ReadInt32(), Text(ref r), Contracts.Read<Diagnostic?>(Bytes(ref r)), (WorkerFault)r.ReadInt32()),
            Tag.UnitDropped => new UnitDropped(r.ReadInt32(), r.ReadInt32()),
            Tag.Fragment => new Fragment(r.ReadInt32(), Bytes(ref r), r.ReadBoolean()),
            Tag.FragmentReceived => new FragmentReceived(r.ReadInt32()),
            Tag.Draining => new Draining(),
            Tag.Dismissed => new Dismissed((Dismissal)r.ReadInt32()),
            var tag => throw new InvalidDataException($"No message has the tag {tag}."),
        };
    }

    private static byte[] Pack(Tag tag, params ReadOnlySpan<object> fields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        writer.Write((int)tag);
        foreach (var field in fields)
        {
            switch (field)
            {
                case int value: writer.Write(value); break;
                case long value: writer.Write(value); break;
                case double value: writer.Write(value); break;
                case bool value: writer.Write(value); break;
                case string value: writer.Write(value); break;
                default: writer.Write((byte[])field); break;
            }
        }

        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private static string Text(ref MessagePackReader reader) => reader.ReadString() ?? "";

    private static byte[] Bytes(ref MessagePackReader reader) => reader.ReadBytes()?.ToArray() ?? [];

    private static PhaseSeconds Phases(ref MessagePackReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
}
