using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Timed waits with orders of a test's choosing. It checks each result, and that none comes twice.</summary>
internal sealed class ScriptedJob(int units, Func<int, byte[]> order) : IJob
{
    public JobKind Kind => JobKind.TimedWaits;

    public ByteStore Input { get; init; } = new();

    public IReadOnlyDictionary<string, string> Options { get; init; } = new Dictionary<string, string>();

    /// <summary>Each unit waits for the one before it.</summary>
    public bool IsChain { get; init; }

    public Action<int> OnAccept { get; init; }

    public List<int> Accepted { get; } = [];

    public long BytesPerSlot => 0;

    public int TotalUnits => units;

    public static byte[] Quick(int unitId) => TimedWaitRunner.Order(TimeSpan.Zero, 16, BitConverter.GetBytes(unitId));

    public IReadOnlyList<Unit> Start() => [.. Enumerable.Range(0, IsChain ? 1 : units).Select(UnitOf)];

    public byte[] OrderFor(int unitId) => order(unitId);

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        OnAccept?.Invoke(unitId);
        Assert.DoesNotContain(unitId, Accepted);
        Assert.True(TimedWaitRunner.ResultOf(order(unitId)).AsSpan().SequenceEqual(result), $"Unit {unitId} has a wrong result.");
        Accepted.Add(unitId);
        return IsChain && unitId + 1 < units ? [UnitOf(unitId + 1)] : [];
    }

    private static Unit UnitOf(int id) => new(id, new UnitLabel("wait", Repeat: id + 1), Priority: 0);
}
