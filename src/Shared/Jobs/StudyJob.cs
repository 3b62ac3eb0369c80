using System.Text;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>A study, as the cluster sees it. Workers draw the datasets themselves, so the input is only the design's name.</summary>
internal sealed class StudyJob : IJob, IDisposable
{
    private readonly (MethodSpec Spec, Replication Replication)[] _units;
    private readonly Score[] _scores;
    private readonly int[] _cells;

    public StudyJob(Study study, IReadOnlyDictionary<string, string> options)
    {
        _units = [.. study.Units];
        (_scores, Options) = (new Score[_units.Length], options);
        PartSizes = [.. study.Sizes.SelectMany(_ => study.Specs, (_, spec) => spec.Replications)];
        _cells = [.. PartSizes.SelectMany((replications, cell) => Enumerable.Repeat(cell, replications))];
        BytesPerSlot = _units.Where(unit => unit.Replication.Number == 1).Max(unit => unit.Replication.Check());
        Input.Append<byte>(Encoding.UTF8.GetBytes(study.Scenario));
    }

    public JobKind Kind => JobKind.Study;

    public ByteStore Input { get; } = new();

    public IReadOnlyDictionary<string, string> Options { get; }

    public long BytesPerSlot { get; }

    public int TotalUnits => _units.Length;

    /// <summary>A part is one method at one size.</summary>
    public IReadOnlyList<int> PartSizes { get; }

    public int PartOf(int unitId) => _cells[unitId];

    public IReadOnlyList<Unit> Start() => [.. _units.Select((unit, id) =>
        new Unit(id, new UnitLabel(unit.Spec.Label, Repeat: unit.Replication.Number), Priority(unit.Replication)))];

    public byte[] OrderFor(int unitId) => Contracts.Write(_units[unitId].Replication);

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        _scores[unitId] = Contracts.Read<Score>(result);
        return [];
    }

    /// <summary>The outcome, once every result is in: by size, and then by method.</summary>
    public IReadOnlyList<StudyCell> Finish() =>
    [
        .. _units.Zip(_scores)
            .GroupBy(entry => (entry.First.Replication.Size, entry.First.Spec), entry => entry.Second)
            .Select(cell => new StudyCell(cell.Key.Size, cell.Key.Spec, [.. cell])),
    ];

    public void Dispose() => Input.Dispose();

    /// <summary>First replications lead, as they tell how long the rest will take. Samplers take longest, and then large sizes.</summary>
    private static double Priority(Replication replication) =>
        (replication.Number == 1 ? 2 : 0) + replication.Options.Fit.Method.Slowness - (1.0 / replication.Size);
}
