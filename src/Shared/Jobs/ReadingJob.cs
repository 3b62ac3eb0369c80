using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The reading of a table in parts, as the cluster sees it: round after round, with a unit for each order.</summary>
internal sealed class ReadingJob : IJob, IDisposable
{
    private readonly HashSet<int> _orderedShortly = [];
    private readonly ReadingPlan _plan;
    private readonly IEnumerator<ReadingRound> _rounds;
    private readonly IReadOnlyList<Unit> _start;
    private int _firstOfRound;
    private int _unanswered;

    public ReadingJob(ReadingPlan plan)
    {
        (_plan, _rounds) = (plan, plan.Rounds(Contracts.Read<ReadingAnswer>).GetEnumerator());
        Input.Append<byte>(Contracts.Write(plan.Input));
        _start = NextRound();
    }

    public JobKind Kind => JobKind.Reading;

    public ByteStore Input { get; } = new();

    /// <summary>They are in the input.</summary>
    public IReadOnlyDictionary<string, string> Options { get; } = new Dictionary<string, string>();

    public long BytesPerSlot => _plan.BytesPerSlot;

    public int TotalUnits { get; private set; }

    public IReadOnlyList<Unit> Start() => _start;

    public byte[] OrderFor(int unitId) => Contracts.Write(_rounds.Current.ShortOrderAt is { } shortOrderAt && _orderedShortly.Add(unitId)
        ? shortOrderAt(unitId - _firstOfRound)
        : _rounds.Current.OrderAt(unitId - _firstOfRound));

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        _rounds.Current.Accept(unitId - _firstOfRound, result);
        return --_unanswered == 0 ? NextRound() : [];
    }

    public void Dispose()
    {
        _rounds.Dispose();
        Input.Dispose();
    }

    private List<Unit> NextRound()
    {
        if (!_rounds.MoveNext())
        {
            return [];
        }

        var (round, batches) = (_rounds.Current, _plan.Input.Batches.Length);
        (_firstOfRound, _unanswered) = (TotalUnits, round.Count);
        TotalUnits += round.Count;
        var label = new UnitLabel("reading " + round.Step.ToString().ToLowerInvariant());
        return [.. Enumerable.Range(0, round.Count)
            .Select(index => new Unit(_firstOfRound + index, label with { Batch = 1 + (index % batches) }, Priority: 0, index % batches))];
    }
}
