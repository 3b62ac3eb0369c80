using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>A unit's place in an analysis.</summary>
/// <param name="OuterSet">0 for all rows, then one for each outer training set of a nested run.</param>
/// <param name="Candidate">Which of the competing fits, from 0.</param>
/// <param name="Fit">0 for its own training set, then one for each of its folds.</param>
/// <param name="Segment">From 1; 0 for a posterior, with or without its whole path.</param>
internal readonly record struct UnitAddress(int OuterSet, int Candidate, int Fit, int Segment);

/// <summary>
/// Numbers the units of an analysis by arithmetic, so that none is stored before it is ready. Journals hold these
/// numbers, so a change needs a migration.
/// </summary>
internal sealed class UnitNumbering
{
    private const int MostUnits = 20_000_000;

    private readonly FoldOptions? _validation;
    private readonly int _lambdas;
    private readonly int _candidates;
    private readonly int _ownUnits;
    private readonly int _unitsPerFold;

    public UnitNumbering(AnalysisOptions options)
    {
        (_validation, _lambdas, _candidates) = (options.Validation, options.GridSize, options.Candidates().Count);
        var segments = options.Fit.Method.Segments(Math.Min(options.Segments ?? 1, _lambdas));
        (HasFullUnits, Segments, _ownUnits) = (segments == 0, Math.Max(1, segments), 1 + segments);
        _unitsPerFold = Segments == 1 ? 1 : 1 + Segments;
        var folds = (double)(_validation?.Repeats ?? 0) * (_validation?.Folds ?? 0);
        var outer = options.HasInnerFolds ? folds : 0;
        var units = _candidates * (((1 + outer) * _ownUnits) + ((folds + (outer * (_validation?.InnerFolds ?? 0))) * _unitsPerFold));
        if (units > MostUnits)
        {
            throw new InputException(Code.TooLarge,
                $"This job has {units:N0} work units, and the limit is {MostUnits:N0}. Lower {UserOption.Repeats} or {UserOption.Folds}.");
        }

        (OuterSets, ModelUnit) = (1 + (int)outer, (int)units);
    }

    /// <summary>Whether one unit finds an outer set's own posterior, grid and path, and no unit is left for the final model.</summary>
    public bool HasFullUnits { get; }

    public int Segments { get; }

    public int OuterSets { get; }

    /// <summary>The final model's number, which follows all others.</summary>
    public int ModelUnit { get; }

    public int FoldFits(int outerSet) =>
        _validation is null ? 0 : outerSet == 0 ? _validation.Repeats * _validation.Folds : _validation.InnerFolds;

    public int UnitsPerCandidate(int outerSet) => _ownUnits + (FoldFits(outerSet) * _unitsPerFold);

    public int Number(UnitAddress address) =>
        (address.OuterSet == 0 ? 0 : _candidates * (UnitsPerCandidate(0) + ((address.OuterSet - 1) * UnitsPerCandidate(1))))
        + (address.Candidate * UnitsPerCandidate(address.OuterSet))
        + (address.Fit == 0 ? 0 : _ownUnits + ((address.Fit - 1) * _unitsPerFold))
        + address.Segment;

    public UnitAddress Find(int number)
    {
        var outerSet = 0;
        if (number >= _candidates * UnitsPerCandidate(0))
        {
            (outerSet, number) = Math.DivRem(number - (_candidates * UnitsPerCandidate(0)), _candidates * UnitsPerCandidate(1));
            outerSet++;
        }

        var (candidate, rest) = Math.DivRem(number, UnitsPerCandidate(outerSet));
        var (fold, segment) = Math.DivRem(rest - _ownUnits, _unitsPerFold);
        return rest < _ownUnits ? new UnitAddress(outerSet, candidate, 0, rest) : new UnitAddress(outerSet, candidate, 1 + fold, segment);
    }

    public UnitKind KindOf(UnitAddress address) => address switch
    {
        { Segment: > 0 } => UnitKind.Path,
        { Fit: > 0 } when Segments == 1 => UnitKind.Fit,
        _ => HasFullUnits ? UnitKind.Full : UnitKind.Posterior,
    };

    public Split SplitOf(UnitAddress address)
    {
        var outer = address.OuterSet == 0 ? address.Fit : address.OuterSet;
        if (_validation is null || outer == 0)
        {
            return default;
        }

        var (repeat, fold) = Math.DivRem(outer - 1, _validation.Folds);
        return new Split(
            _validation.Seed, _validation.Folds, _validation.InnerFolds, repeat + 1, fold + 1, address.OuterSet == 0 ? 0 : address.Fit);
    }

    /// <summary>The steps of the grid that a unit covers.</summary>
    public Range StepsOf(UnitAddress address) => address.Segment == 0
        ? 0.._lambdas
        : (int)((long)(address.Segment - 1) * _lambdas / Segments)..(int)((long)address.Segment * _lambdas / Segments);
}
