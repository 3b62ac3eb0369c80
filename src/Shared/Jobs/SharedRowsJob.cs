using System.Runtime.InteropServices;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// An analysis of rows that only the workers have. Its units and its journal are those of an <see cref="AnalysisJob"/>. One more unit
/// comes last, and makes the held-out predictions that a coordinator with the rows makes itself.
/// </summary>
/// <param name="setup">From a worker's report.</param>
/// <param name="options">As <see cref="IJob.Options"/>.</param>
/// <param name="recipe">The bytes that the report was made from.</param>
/// <param name="hash">Of the reported rows.</param>
/// <param name="earlierPredictions">The <see cref="NewPredictions"/> of an earlier run, which serve if its models were the same.</param>
internal sealed class SharedRowsJob(
    AnalysisSetup setup, IReadOnlyDictionary<string, string> options, ByteStore recipe, string hash, byte[]? earlierPredictions)
    : AnalysisJob(setup, options)
{
    private bool _hasPredictionUnit = setup.Options.PredictsHeldOut;
    private int _accepted;
    private int _highestUnit;
    private Analysis? _analysis;
    private HeldOutLinks? _heldOut;

    public override JobKind Kind => JobKind.SharedRows;

    public override ByteStore Input => recipe;

    public override string DataHash => hash;

    public override int TotalUnits => base.TotalUnits + (_hasPredictionUnit ? 1 : 0);

    public override int ClosingUnits => base.ClosingUnits + (_hasPredictionUnit ? 1 : 0);

    /// <summary>The last unit's result, if it ran.</summary>
    public byte[]? NewPredictions { get; private set; }

    public override byte[] OrderFor(int unitId) => Contracts.Write(IsJournalled(unitId)
        ? new SharedRowsOrder(hash) { Work = base.OrderFor(unitId) }
        : new(hash) { Prediction = ([.. _analysis!.Validation!.Models!], _analysis.IsInBlocks) });

    public override bool IsJournalled(int unitId) => _analysis is null || unitId <= _highestUnit;

    public override IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        if (!IsJournalled(unitId))
        {
            _heldOut = Contracts.Read<HeldOutLinks>(NewPredictions = result);
            return [];
        }

        var ready = base.Accept(unitId, result);
        _highestUnit = Math.Max(_highestUnit, unitId);
        return ++_accepted < base.TotalUnits ? ready : Conclude();
    }

    public override Analysis Finish() => _heldOut is var (_, folds, links) && _analysis!.Data is var data
        ? _analysis with
        {
            HeldOut = new([.. Enumerable.Range(0, data.RowCount)], Values<int>(folds), Values<double>(links), data.Outcomes!),
        }
        : _analysis!;

    private static T[] Values<T>(byte[] bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes).ToArray();

    /// <summary>The units of an older journal have no models to predict by.</summary>
    private List<Unit> Conclude()
    {
        _analysis = base.Finish();
        _hasPredictionUnit &= _analysis.Validation?.Models.Contains(null) == false;
        if (_hasPredictionUnit && earlierPredictions is not null && Contracts.Read<HeldOutLinks>(earlierPredictions) is var earlier
            && earlier.OrderHash == HeldOutLinks.HashOf(OrderFor(_highestUnit + 1)))
        {
            (_heldOut, _hasPredictionUnit) = (earlier, false);
        }

        return _hasPredictionUnit ? [new Unit(_highestUnit + 1, new("predictions"), Priority: 0)] : [];
    }
}
