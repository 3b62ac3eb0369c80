using VgpencrCluster.Core.Inference;
using VgpencrCluster.Core.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Repeated sample splitting, as the cluster sees it: a unit for each split.</summary>
internal sealed class InferenceJob(InferenceSetup setup, IReadOnlyDictionary<string, string> options) : IJob
{
    private readonly SplitResult[] _results = new SplitResult[setup.Repeats];

    public InferenceSetup Setup => setup;

    public JobKind Kind => JobKind.Inference;

    public ByteStore Input => setup.Analysis.Dataset.Store;

    public IReadOnlyDictionary<string, string> Options => options;

    public long BytesPerSlot => setup.BytesPerSlot;

    public int TotalUnits => _results.Length;

    public IReadOnlyList<Unit> Start() =>
        [.. _results.Select((_, id) => new Unit(id, new UnitLabel("split", Repeat: id + 1), Priority: 0))];

    public byte[] OrderFor(int unitId) => Contracts.Write(setup.OrderFor(unitId));

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        _results[unitId] = Contracts.Read<SplitResult>(result);
        return [];
    }

    /// <summary>The outcome, once every result is in.</summary>
    public Findings Finish() => setup.Conclude(_results, CancellationToken.None);
}
