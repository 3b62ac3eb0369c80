using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>One session of a worker, as the coordinator sees it.</summary>
/// <param name="id">Names its shard.</param>
/// <param name="address">Names it for people.</param>
/// <param name="send">Sends it a message.</param>
internal sealed class WorkerHandle(int id, string address, Action<IWireMessage> send)
{
    public const string Embedded = "embedded";

    public int Id => id;

    public string Address => address;

    public bool IsRemote => address != Embedded;

    public int Slots { get; set; }

    /// <summary>Those of its slots that get no more orders, because its memory ran out.</summary>
    public HashSet<int> ShedSlots { get; } = [];

    /// <summary>How often its memory has run out on its last slot since its last result, less the times that are excused.</summary>
    public int Shortages { get; set; }

    public int Units { get; set; }

    public double BusySeconds { get; set; }

    public long BytesSent { get; set; }

    public bool IsDraining { get; set; }

    public bool IsDismissed { get; private set; }

    public void Send(IWireMessage message)
    {
        BytesSent += IsRemote && message is IBulkMessage bulk ? bulk.Bytes.Length : 0;
        send(message);
    }

    public void Dismiss(Dismissal reason)
    {
        IsDismissed = true;
        send(new Dismissed(reason));
    }
}
