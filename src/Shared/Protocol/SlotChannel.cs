namespace VgpencrCluster.Shared.Protocol;

/// <summary>
/// One end of the conversation with a slot. It keeps messages in order, and cuts large ones into fragments of which
/// only a few are in flight, so that heartbeats never queue behind megabytes.
/// </summary>
/// <param name="transmit">Hands a message to the other end.</param>
/// <param name="isRemote">False within one process, where nothing is cut or copied.</param>
internal sealed class SlotChannel(Action<ISlotMessage> transmit, bool isRemote)
{
    public const int Window = 4;

    private readonly Queue<ISlotMessage> _waiting = new();
    private readonly List<byte[]> _received = [];
    private int _inFlight;

    public void Send(ISlotMessage message)
    {
        if (isRemote && message is IBulkMessage { Bytes.Length: > Session.ChunkBytes })
        {
            var parts = WireFormat.Encode(message).Chunk(Session.ChunkBytes).ToList();
            for (var i = 0; i < parts.Count; i++)
            {
                _waiting.Enqueue(new Fragment(message.Slot, parts[i], IsLast: i == parts.Count - 1));
            }
        }
        else
        {
            _waiting.Enqueue(message);
        }

        TransmitWaiting();
    }

    /// <summary>Takes what arrived, and returns the whole message that it completes, if any.</summary>
    public ISlotMessage? Receive(ISlotMessage message)
    {
        switch (message)
        {
            case FragmentReceived:
                _inFlight--;
                TransmitWaiting();
                return null;
            case Fragment fragment:
                transmit(new FragmentReceived(fragment.Slot));
                _received.Add(fragment.Part);
                return fragment.IsLast ? Assemble() : null;
            default:
                return message;
        }
    }

    private void TransmitWaiting()
    {
        while (_inFlight < Window && _waiting.TryDequeue(out var message))
        {
            _inFlight += message is Fragment ? 1 : 0;
            transmit(message);
        }
    }

    private IBulkMessage Assemble()
    {
        using var whole = new MemoryStream(_received.Sum(part => part.Length));
        _received.ForEach(part => whole.Write(part));
        _received.Clear();
        return (IBulkMessage)WireFormat.Decode(whole.GetBuffer());
    }
}
