using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Turns an analysis into work units, and their results, in any order, into an <see cref="Analysis"/>.</summary>
internal class AnalysisPlan : IPlan<WorkOrder, WorkResult>
{
    private readonly DatasetHeader _data;
    private readonly AnalysisOptions _options;
    private readonly IReadOnlyList<FitOptions> _candidates;
    private readonly UnitNumbering _numbering;
    private readonly Dictionary<int, FoldAccumulator[]> _open = [];
    private readonly NestedScores? _nested;
    private readonly FitWarnings _warnings;
    private readonly SortedDictionary<(int Repeat, int Fold), (double Loss, double Weight)> _nullLosses = [];
    private (FoldAccumulator Folds, Curve? Curve, int Candidate)? _allRows;
    private Solution? _model;
    private Solution[] _otherModels = [];
    private CheckResult? _check;

    public AnalysisPlan(DatasetHeader data, AnalysisOptions options)
    {
        (_data, _options, _candidates) = (data, options, options.Candidates());
        (_numbering, _warnings) = (new UnitNumbering(options), new FitWarnings(options.Fit, data.HasChoice));
        _nested = options.HasInnerFolds ? new NestedScores(options.Validation!, data.Groups.Count) : null;
    }

    public required Names Names { get; init; }

    /// <summary>Whether a last unit checks the final model against all rows.</summary>
    public bool IsChecked { get; init; }

    public RuledOutRows? RuledOut { get; init; }

    public virtual int TotalUnits =>
        _numbering.ModelUnit + (HasModelUnit ? 1 : 0) + ClosingUnits
            - (FirstOuterSet * _candidates.Count * _numbering.UnitsPerCandidate(0));

    public int ClosingUnits => IsChecked ? 1 : 0;

    /// <summary>Whether the folds were tried from blocks, and must now be fitted from rows.</summary>
    public virtual bool IsRefitted => false;

    /// <summary>The last number in use.</summary>
    protected int CheckUnit => _numbering.ModelUnit + 1;

    /// <summary>Null where none is picked.</summary>
    private Solution? Model => _model ?? (_allRows!.Value is var (best, curve, _) && curve is not null
        ? best.Solutions.ElementAt(curve.Step(_options.Validation!.Rule))
        : best.Lambdas.Length == 1 || !_data.HasChoice ? best.Solutions.First() : null);

    private List<WholeStep> WholeSteps => PathSteps.Whole(
        _allRows!.Value.Folds.Solutions, [.. _otherModels, .. _model is null ? [] : new[] { _model }], _allRows.Value.Curve,
        PathSteps.KeepsEveryBackground(_data, _options));

    /// <summary>The steps whose baseline hazards the last unit finds beside the model's own.</summary>
    private List<WholeStep> OtherBaselineSteps =>
        PathSteps.ForBaselines(WholeSteps, _data, _options.Fit.Family, _allRows!.Value.Curve).FindAll(whole => whole.Solution != Model);

    private int FirstOuterSet => _options is { ScoresOnly: true, HasInnerFolds: true } ? 1 : 0;

    private double NullError => _nullLosses.Values.Sum(fold => fold.Loss) / _nullLosses.Values.Sum(fold => fold.Weight);

    private bool HasModelUnit =>
        !_numbering.HasFullUnits && !_options.ScoresOnly && _options is not { Validation: null, Lambda: null, Level: null };

    public virtual IReadOnlyList<ReadyUnit> Start()
    {
        for (var index = FirstOuterSet; index < _numbering.OuterSets; index++)
        {
            _open[index] =
                [.. _candidates.Select((_, candidate) => new FoldAccumulator(_numbering, index, candidate, _options, _data.Groups.Count))];
        }

        return [.. _open.Values.SelectMany(candidates => candidates).SelectMany(accumulator => accumulator.Start()).Select(Describe)];
    }

    public virtual WorkOrder OrderFor(int number)
    {
        if (number == CheckUnit)
        {
            var (all, suspects) = (_allRows!.Value.Folds, RareFirstLevels.Suspects(_data, Model, Names));
            var (model, problem) = (Model ?? all.Solutions.Last(), all.Posterior!.Problem);
            var (coefficients, background) =
                problem?.Background is { } learned ? ClearAndRest(model, learned) : (model.Coefficients, null);
            return new WorkOrder(UnitKind.Check, default, _options.Fit, null, [])
            {
                Check = new(coefficients, problem?.WorkingSet, [.. suspects.Select(RareFirstLevels.FirstOf)])
                {
                    Background = background,
                    Others = [.. OtherBaselineSteps.Select(whole => (whole.Solution.Slopes, whole.Solution.Background))],
                    SeeksCopies = _options.Validation is not null,

                    // Where the user chose λ, a small model may well be wanted.
                    SeeksBackground = _options.Validation is not null && _options.Fit.Method.Takes(UserOption.Prior)
                        && !_options.Fit.HasBackground && (_options.Fit.Prior == PriorKind.Horseshoe || problem?.WorkingSet is not null),
                },
            };
        }

        if (number == _numbering.ModelUnit)
        {
            var (best, curve, candidate) = _allRows!.Value;
            var lambda = curve is null ? _options.Lambda : best.Lambdas[curve.Step(_options.Validation!.Rule)];
            double[] chosen = lambda is { } value ? [value] : [];
            return new WorkOrder(UnitKind.Model, default, _candidates[candidate], best.Posterior!.Problem, chosen, _options.Level)
            {
                KeepsBackgrounds = true,
                OtherLambdas = [.. PathSteps.OfRules(curve).Where(step => double.IsNaN(best.Solutions.ElementAt(step).Intercept))
                    .Select(step => best.Lambdas[step]).Except(chosen)],
            };
        }

        var address = _numbering.Find(number);
        var (accumulator, kind) = (_open[address.OuterSet][address.Candidate], _numbering.KindOf(address));
        var lambdas = kind switch
        {
            UnitKind.Posterior => [],
            UnitKind.Full => _options.Lambda is { } given ? [given] : [],
            _ => accumulator.Lambdas[_numbering.StepsOf(address)],
        };
        return new WorkOrder(kind, _numbering.SplitOf(address), _candidates[address.Candidate], accumulator.RegionFor(address), lambdas)
        {
            GridSize = _options.GridSize,
            KeepsBackgrounds = _options.KeepsPath || _options.Validation is null || _numbering.HasFullUnits
                || (IsChecked && PathSteps.KeepsEveryBackground(_data, _options)),
            KeepsModels = _options.PredictsHeldOut && _numbering.SplitOf(address) is { Repeat: 1, InnerFold: 0 }
                && (address.OuterSet > 0 || !_options.HasInnerFolds),
        };
    }

    public virtual IReadOnlyList<ReadyUnit> Accept(int number, WorkResult result)
    {
        _warnings.Note(result);
        if (number >= _numbering.ModelUnit)
        {
            (_model, _check) = (result.Path?.Solutions[0] ?? _model, result.Check);
            _otherModels = result.OtherModels ?? _otherModels;
            return number == CheckUnit ? [] : Checks();
        }

        _model ??= result.Model;
        var address = _numbering.Find(number);
        if (result.Path is { HeldOutWeight: var weight } path && _numbering.SplitOf(address) is { Fold: > 0, InnerFold: 0 } split)
        {
            // Older journals lack it, and the variance is a little below it.
            _nullLosses[(split.Repeat, split.Fold)] = (path.NullLoss ?? weight * _data.ResponseVariance, weight);
        }

        var candidates = _open[address.OuterSet];
        List<ReadyUnit> ready = [.. candidates[address.Candidate].Accept(address, result).Select(Describe)];
        if (candidates.All(accumulator => accumulator.IsComplete))
        {
            _open.Remove(address.OuterSet);
            Conclude(address.OuterSet, candidates, ready);
        }

        return ready;
    }

    /// <summary>The outcome, once every result is in.</summary>
    public virtual Analysis Finish()
    {
        var (accumulator, curve, candidate) = _allRows!.Value;
        var scores = _options.Validation is null ? null : Scores();
        var validation = _options.Validation is { } folds
            ? new CrossValidation(folds, curve!, scores!.Frequencies, folds.IsNested ? scores.Errors : null)
            {
                NullError = NullError,
                GainStandardError = curve!.PairedError(curve.Step(folds.Rule), [.. _nullLosses.Values.Select(fold => fold.Loss)]),
                Metrics = [.. accumulator.Metrics.Select(entry =>
                    new MetricCurve(entry.Key, entry.Value.ToCurve(folds.Folds, firstFit: 1), _nested?.RepeatValues(entry.Key)))],
                Models = _nested?.Models
                    ?? [.. Enumerable.Range(1, folds.Folds).Select(fit => accumulator.ModelOf(fit, curve!.Step(folds.Rule)))],
            }
            : null;
        var (path, model) = (accumulator.Solutions.ToArray(), Model);
        List<Diagnostic> warnings = [.. scores?.Warnings ?? _warnings.OfFits()];
        if (_options.Level is not null && _data.HasChoice && model!.Lambda >= path[0].Lambda)
        {
            warnings.Add(new(Code.EmptyModel,
                "The credible region of this level holds the model without any group that may be dropped, so none is selected. "
                + "That is usual with many columns and weak signals: let cross-validation pick the model instead."));
        }

        var analysis = new Analysis(_data, _options, accumulator.Posterior!, path, model, validation, warnings)
        {
            EffectiveSampleSize = accumulator.EffectiveSampleSize,
            LeastEffectiveSampleSize = _warnings.LeastSampleSize,
            ReachedLimit = _warnings.ReachedLimit,
            BackgroundMultiple = _candidates[candidate].BackgroundMultiple,
            Baseline = _check?.Baseline,
            WholeSteps = WithBaselines(),
            Dispersion = _check?.Dispersion,
        };
        warnings.AddRange(_check is null ? [] : new CheckWarnings(_check, analysis, Names).All());
        return analysis;
    }

    /// <summary>From the outer folds where there are inner ones, and else from the flat curve, once every result is in.</summary>
    public FoldScores Scores()
    {
        var (folds, curve) = (_options.Validation!, _allRows?.Curve);
        var timesSelected = _nested?.TimesSelected ?? _allRows!.Value.Folds.TimesSelected(curve!.Step(folds.Rule));
        var errors = _nested?.RepeatErrors() ?? Rules.All.ToDictionary(rule => rule, rule => curve!.RepeatErrors(curve.Step(rule)));
        var kept = Enumerable.Range(0, _data.Groups.Count).Where(_data.Groups.IsKept).Select(Names.Group);
        var error = errors[folds.Rule].Average();
        return new FoldScores(
            errors,
            Array.ConvertAll(timesSelected, times => times / ((double)folds.Repeats * folds.Folds)),
            _warnings.LeastSampleSize,
            [
                .. _warnings.OfFits(), .. _warnings.AgainstNull(error, NullError, curve, [.. kept], RuledOut),
                .. _warnings.OfCurve(curve, folds.Rule, _allRows?.Folds.Posterior?.Problem?.Background is { IsNegligible: false }),
            ]);
    }

    /// <summary>Keeps the candidate with the lowest curve.</summary>
    private void Conclude(int index, FoldAccumulator[] candidates, List<ReadyUnit> ready)
    {
        var folds = index == 0 ? _options.Validation?.Folds : _options.Validation!.InnerFolds;
        var best = candidates
            .Select((accumulator, candidate) =>
                (Folds: accumulator, Curve: folds is { } count ? accumulator.ToCurve(count) : null, Candidate: candidate))
            .MinBy(entry => entry.Curve?.Error.Min() ?? 0);
        if (index > 0)
        {
            _nested!.Record(index - 1, best.Folds, best.Curve!);
            return;
        }

        _allRows = best;
        ready.AddRange(HasModelUnit ? [new ReadyUnit(_numbering.ModelUnit, UnitKind.Model, default, 0, Priority: 6)] : Checks());
    }

    /// <summary>Runners-up are shrunk as the background is, and a refit of dozens without a prior would separate any outcome.</summary>
    private (double[] Clear, FittedBackground? Others) ClearAndRest(Solution model, LearnedBackground learned)
    {
        double[] clear = new double[_data.Groups.Columns], others = model.Totals;
        foreach (var group in learned.ClearGroups.Concat(_data.Groups.Kept))
        {
            _data.Groups.Part<double>(model.Coefficients, group).CopyTo(_data.Groups.Part<double>(clear, group));
            _data.Groups.Part<double>(model.Background, group).CopyTo(_data.Groups.Part<double>(others, group));
        }

        var runnersUp = _data.Groups.Droppable.Except(learned.ClearGroups)
            .Where(group => _data.Groups.IsSelected(model.Coefficients, group));
        return (clear, new(others, learned.Freedom + runnersUp.Sum(_data.Groups.Size)));
    }

    /// <summary>The check of an older journal has none but the model's.</summary>
    private List<WholeStep> WithBaselines()
    {
        var baselines = OtherBaselineSteps.Select(whole => whole.Step).Zip(_check?.OtherBaselines ?? []).ToDictionary();
        return WholeSteps.ConvertAll(whole =>
            whole with { Baseline = whole.Solution == Model ? _check?.Baseline : baselines.GetValueOrDefault(whole.Step) });
    }

    private List<ReadyUnit> Checks() => IsChecked ? [new ReadyUnit(CheckUnit, UnitKind.Check, default, 0, Priority: 6)] : [];

    /// <summary>
    /// The grid goes first, as all folds wait for it. An outer training set is finished before the next is begun, which
    /// bounds the memory, and the flat folds, which nothing waits for, fill the tail. Dense segments take longest.
    /// </summary>
    private ReadyUnit Describe(UnitAddress address)
    {
        var kind = _numbering.KindOf(address);
        var rank = address switch
        {
            { OuterSet: 0, Fit: 0 } => 5,
            { OuterSet: 0 } => 1,
            { Fit: 0, Segment: 0 } => 3,
            _ => 4,
        };
        var priority = rank + ((double)address.Segment / (_numbering.Segments + 1));
        return new ReadyUnit(_numbering.Number(address), kind, _numbering.SplitOf(address), address.Segment, priority);
    }
}
