using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Cluster.Tests;

public sealed class ProtocolTests
{
    [Fact]
    public void Every_kind_of_message_survives_the_wire()
    {
        IWireMessage[] messages =
        [
            new Hello("1.2"), new Refused("no"), new Standby(), new Welcome(1, JobKind.TimedWaits, 5L << 32, "ab", 3),
            new Heartbeat(),
            new InputRequest(7L << 32), new InputChunk([1]), new SlotReady(2), new RunUnit(1, 2, [3]), new CancelUnit(1, 2),
            new UnitDone(1, 2, [], new PhaseSeconds(0.1, 0.2, 0.3, 0.4), 0.5), new UnitFailed(1, 2, "é"),
            new UnitFailed(1, 2, "é", new(Code.AmbiguousNumber, $"Give {UserOption.Decimal:comma}.")),
            new UnitFailed(1, 2, "é", Fault: WorkerFault.Declined),
            new UnitDropped(1, 2),
            new Fragment(1, [2], true), new FragmentReceived(1), new Draining(), new Dismissed(Dismissal.Drained),
        ];
        var kinds = typeof(IWireMessage).Assembly.GetTypes().Where(type =>
            type.IsClass && type.IsAssignableTo(typeof(IWireMessage)));

        Assert.Equal(kinds.ToHashSet(), messages.Select(message => message.GetType()).ToHashSet());
        Assert.All(messages, message =>
        {
            var copy = WireFormat.Decode(WireFormat.Encode(message));
            Assert.IsType(message.GetType(), copy);
            Assert.Equivalent(message, copy, strict: true);
        });
    }

    [Fact]
    public void The_messages_that_every_release_must_read_keep_their_bytes()
    {
        Assert.Equal([0x01, 0xA1, (byte)'v'], WireFormat.Encode(new Hello("v")));
        Assert.Equal([0x02, 0xA1, (byte)'r'], WireFormat.Encode(new Refused("r")));
    }

    [Fact]
    public void A_large_message_goes_in_a_window_of_fragments_and_is_not_overtaken()
    {
        var (outward, back) = (new Queue<ISlotMessage>(), new Queue<ISlotMessage>());
        var (sender, receiver) =
            (new SlotChannel(outward.Enqueue, isRemote: true), new SlotChannel(back.Enqueue, isRemote: true));
        var order = new byte[3_000_000];
        new Random(1).NextBytes(order);
        sender.Send(new RunUnit(0, 7, order));
        sender.Send(new CancelUnit(0, 7));
        Assert.Equal(SlotChannel.Window, outward.Count);

        List<ISlotMessage> received = [];
        while (outward.TryDequeue(out var message))
        {
            Assert.InRange(WireFormat.Encode(message).Length, 1, 121_000);
            received.AddRange(receiver.Receive(message) is { } whole ? [whole] : []);
            while (back.TryDequeue(out var receipt))
            {
                Assert.Null(sender.Receive(receipt));
            }
        }

        Assert.True(order.AsSpan().SequenceEqual(Assert.IsType<RunUnit>(received[0]).Bytes));
        Assert.Equal([new CancelUnit(0, 7)], received.Skip(1));
    }

    [Fact]
    public void A_download_asks_for_a_window_of_chunks_and_one_more_for_each_that_arrives()
    {
        var requests = 0;
        using var download = new InputDownload(new Welcome(1, JobKind.TimedWaits, InputLength: 1L << 40, "", 0), _ => requests++);
        Assert.Null(download.Advance());
        Assert.Equal(InputDownload.Window, requests);

        download.Add(new InputChunk(new byte[Session.ChunkBytes]));
        Assert.Null(download.Advance());
        Assert.Equal(InputDownload.Window + 1, requests);
    }

    [Fact]
    public void A_download_with_one_wrong_byte_is_refused()
    {
        using var original = new ByteStore();
        original.Append<byte>([1, 2, 3]);
        using var download = new InputDownload(new Welcome(1, JobKind.TimedWaits, 3, original.ComputeHash(), 0), _ => { });
        download.Add(new InputChunk([1, 2, 4]));

        Assert.Contains("damaged", Assert.Throws<IOException>(download.Advance).Message);
    }
}
