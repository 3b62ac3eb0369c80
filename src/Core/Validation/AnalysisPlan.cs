using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Validation;

/// <summary>A unit that is ready to run. Higher priorities go first.</summary>
internal readonly record struct ReadyUnit(int Number, UnitKind Kind, Split Split, int Segment, double Priority);

/// <summary>Turns an analysis into work units, and their results, in any order, into an <see cref="Analysis"/>.</summary>
internal sealed class AnalysisPlan
{
    private readonly DatasetHeader _data;
    private readonly AnalysisOptions _options;
    private readonly IReadOnlyList<FitOptions> _candidates;
    private readonly UnitNumbering _numbering;
    private readonly Dictionary<int, Tuning[]> _open = [];
    private readonly NestedScores? _nested;
    private readonly Diagnostics _diagnostics;
    private (Tuning Tuning, Curve? Curve, int Candidate)? _allRows;
    private Solution? _model;

    public AnalysisPlan(DatasetHeader data, AnalysisOptions options)
    {
        (_data, _options, _candidates) = (data, options, options.Candidates());
        (_numbering, _diagnostics) = (new UnitNumbering(options), new Diagnostics(options.Fit));
        _nested = options.HasInnerFolds ? new NestedScores(options.Validation!, data.Groups.Count) : null;
    }

    public int TotalUnits =>
        _numbering.ModelUnit + (HasModelUnit ? 1 : 0) - (FirstTuning * _candidates.Count * _numbering.UnitsPerCandidate(0));

    private int FirstTuning => _options is { ScoresOnly: true, HasInnerFolds: true } ? 1 : 0;

    private bool HasModelUnit =>
        !_numbering.HasFullUnits && !_options.ScoresOnly && _options is not { Validation: null, Lambda: null, Level: null };

    public IReadOnlyList<ReadyUnit> Start()
    {
        for (var index = FirstTuning; index < _numbering.Tunings; index++)
        {
            _open[index] =
                [.. _candidates.Select((_, candidate) => new Tuning(_numbering, index, candidate, _options, _data.Groups.Count))];
        }

        return [.. _open.Values.SelectMany(tunings => tunings).SelectMany(tuning => tuning.Start()).Select(Describe)];
    }

    public WorkOrder OrderFor(int number)
    {
        if (number == _numbering.ModelUnit)
        {
            var (best, curve, candidate) = _allRows!.Value;
            var lambda = curve is null ? _options.Lambda : best.Lambdas[curve.Step(_options.Validation!.Rule)];
            double[] chosen = lambda is { } value ? [value] : [];
            return new WorkOrder(UnitKind.Model, default, _candidates[candidate], best.Posterior!.Region, chosen, _options.Level);
        }

        var place = _numbering.Find(number);
        var (tuning, kind) = (_open[place.Tuning][place.Candidate], _numbering.KindOf(place));
        var lambdas = kind switch
        {
            UnitKind.Posterior => [],
            UnitKind.Full => _options.Lambda is { } given ? [given] : [],
            _ => tuning.Lambdas[_numbering.StepsOf(place)],
        };
        return new WorkOrder(kind, _numbering.SplitOf(place), _candidates[place.Candidate], tuning.RegionFor(place), lambdas)
        {
            GridSize = _options.GridSize,
        };
    }

    /// <summary>Takes a unit's result, once, and returns the units that were waiting for it.</summary>
    public IReadOnlyList<ReadyUnit> Accept(int number, WorkResult result)
    {
        _diagnostics.Note(result);
        if (number == _numbering.ModelUnit)
        {
            _model = result.Path!.Solutions[0];
            return [];
        }

        _model ??= result.Model;
        var place = _numbering.Find(number);
        var tunings = _open[place.Tuning];
        List<ReadyUnit> ready = [.. tunings[place.Candidate].Accept(place, result).Select(Describe)];
        if (tunings.All(tuning => tuning.IsComplete))
        {
            _open.Remove(place.Tuning);
            Conclude(place.Tuning, tunings, ready);
        }

        return ready;
    }

    /// <summary>The outcome, once every result is in.</summary>
    public Analysis Finish()
    {
        var (tuning, curve, _) = _allRows!.Value;
        CrossValidation? validation = null;
        if (_options.Validation is { } folds)
        {
            var scores = Scores();
            validation = new CrossValidation(folds, curve!, scores.Frequencies, folds.IsNested ? scores.Errors : null);
        }

        Solution[] path = [.. tuning.Solutions];
        var model = _model ?? (validation is not null ? path[validation.Step] : _options.Fit.Method.Has(Traits.Lambda) ? null : path[0]);
        List<string> warnings = [.. _diagnostics.Warnings(curve, _options.Validation?.Rule ?? default)];
        if (_options.Level is not null && model!.Lambda >= path[0].Lambda)
        {
            warnings.Add("The credible region of this level holds the model without any group that may be dropped, so none is selected. "
                + "That is usual with many columns and weak signals: let cross-validation pick the model instead.");
        }

        return new Analysis(_data, _options, tuning.Posterior!, path, model, validation, warnings)
        {
            EffectiveSampleSize = tuning.EffectiveSampleSize,
            LeastEffectiveSampleSize = _diagnostics.LeastSampleSize,
            ReachedLimit = _diagnostics.ReachedLimit,
        };
    }

    /// <summary>From the outer folds where there are inner ones, and else from the flat curve, once every result is in.</summary>
    public FoldScores Scores()
    {
        var (folds, curve) = (_options.Validation!, _allRows?.Curve);
        var timesSelected = _nested?.TimesSelected ?? _allRows!.Value.Tuning.TimesSelected(curve!.Step(folds.Rule));
        return new FoldScores(
            _nested?.RepeatErrors() ?? Rules.All.ToDictionary(rule => rule, rule => curve!.RepeatErrors(curve.Step(rule))),
            Array.ConvertAll(timesSelected, times => times / ((double)folds.Repeats * folds.Folds)),
            _diagnostics.LeastSampleSize,
            [.. _diagnostics.Warnings(curve, folds.Rule)]);
    }

    /// <summary>Keeps the candidate with the lowest curve.</summary>
    private void Conclude(int index, Tuning[] tunings, List<ReadyUnit> ready)
    {
        var folds = index == 0 ? _options.Validation?.Folds : _options.Validation!.InnerFolds;
        var best = tunings
            .Select((tuning, candidate) =>
                (Tuning: tuning, Curve: folds is { } count ? tuning.ToCurve(count) : null, Candidate: candidate))
            .MinBy(entry => entry.Curve?.Error.Min() ?? 0);
        if (index > 0)
        {
            _nested!.Record(index - 1, best.Tuning, best.Curve!);
            return;
        }

        _allRows = best;
        if (HasModelUnit)
        {
            ready.Add(new ReadyUnit(_numbering.ModelUnit, UnitKind.Model, default, 0, Priority: 6));
        }
    }

    /// <summary>
    /// The grid goes first, as all folds wait for it. An outer training set is finished before the next is begun, which
    /// bounds the memory, and the flat folds, which nothing waits for, fill the tail. Dense segments take longest.
    /// </summary>
    private ReadyUnit Describe(Place place)
    {
        var kind = _numbering.KindOf(place);
        var rank = place switch
        {
            { Tuning: 0, Fit: 0 } => 5,
            { Tuning: 0 } => 1,
            { Fit: 0, Segment: 0 } => 3,
            _ => 4,
        };
        var priority = rank + ((double)place.Segment / (_numbering.Segments + 1));
        return new ReadyUnit(_numbering.Number(place), kind, _numbering.SplitOf(place), place.Segment, priority);
    }
}
