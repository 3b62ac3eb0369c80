using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>A simulated job whose units only wait, to measure the scheduler with more slots than there are cores.</summary>
/// <param name="input">Sent to the workers like real data, and not read.</param>
/// <param name="units">How many waits.</param>
/// <param name="wait">The length of each.</param>
/// <param name="resultBytes">The size of each result, to load the network and the journal as real ones do.</param>
internal sealed class TimedWaitsJob(ByteStore input, int units, TimeSpan wait, int resultBytes) : IJob
{
    public JobKind Kind => JobKind.TimedWaits;

    public ByteStore Input => input;

    public IReadOnlyDictionary<string, string> Options { get; } =
        new Dictionary<string, string> { ["simulated"] = $"{units} waits of {wait}, {resultBytes} bytes each" };

    public long BytesPerSlot => resultBytes;

    public int TotalUnits => units;

    public IReadOnlyList<Unit> Start() =>
        [.. Enumerable.Range(0, units).Select(id => new Unit(id, new UnitLabel("wait", Repeat: id + 1), Priority: 0))];

    public byte[] OrderFor(int unitId) => TimedWaitRunner.Order(wait, resultBytes, BitConverter.GetBytes(unitId));

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result) =>
        result.AsSpan().SequenceEqual(TimedWaitRunner.ResultOf(OrderFor(unitId)))
            ? []
            : throw new InvalidDataException($"Unit {unitId} came back with another unit's result.");
}
