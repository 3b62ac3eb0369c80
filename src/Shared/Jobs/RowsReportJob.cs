using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Learns what workers make of a recipe. The first unit is the report of any one, and the others fetch its appendix.</summary>
/// <param name="recipe">The bytes of a <see cref="RowRecipe"/>.</param>
/// <param name="appendix">An empty store.</param>
internal sealed class RowsReportJob(ByteStore recipe, ByteStore appendix) : IJob
{
    private const int SliceBytes = 1 << 20;

    public JobKind Kind => JobKind.SharedRows;

    public ByteStore Input => recipe;

    /// <summary>They are in the input.</summary>
    public IReadOnlyDictionary<string, string> Options { get; } = new Dictionary<string, string>();

    public long BytesPerSlot => 16 * SliceBytes;

    public int TotalUnits => 1 + (int)((appendix.Length + SliceBytes - 1) / SliceBytes);

    public RowsReport? Report { get; private set; }

    public IReadOnlyList<Unit> Start() => [new(0, new("reading report"), Priority: 0)];

    public byte[] OrderFor(int unitId) => Contracts.Write(unitId == 0
        ? new SharedRowsOrder(null)
        : new(Report!.Summary!.Hash) { Slice = (Offset(unitId), (int)Math.Min(SliceBytes, appendix.Length - Offset(unitId))) });

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        if (unitId > 0)
        {
            appendix.Write<byte>(Offset(unitId), result);
            return [];
        }

        Report = Contracts.Read<RowsReport>(result);
        appendix.Reserve(Report.Refusal is var (code, text) ? throw new InputException(code, text) : Report.Summary!.AppendixBytes);
        return [.. Enumerable.Range(1, TotalUnits - 1).Select(slice => new Unit(slice, new("reading outcomes") { Batch = slice }, 0))];
    }

    private static long Offset(int unitId) => (unitId - 1L) * SliceBytes;
}
