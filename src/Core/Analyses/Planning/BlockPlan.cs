using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Blocks;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>
/// Cross-validation with a link on tall data. After the fit on all rows come four rounds of units, which sum the likelihood of each
/// block and check those sums on the first repeat. The other folds wait, and are then fitted from the sums or, if those failed, from rows.
/// </summary>
internal sealed class BlockPlan : AnalysisPlan
{
    private const int AllRowsUnit = 0;

    private readonly DatasetHeader _data;
    private readonly AnalysisOptions _options;
    private readonly Split _first;
    private readonly int _blocks;

    /// <summary>The results of each round's units, which are numbered in turn after the analysis' own.</summary>
    private readonly WorkResult?[][] _rounds;

    private readonly List<ReadyUnit> _waiting = [];
    private double[][] _anchors = [];
    private Mode? _mode;
    private LikelihoodSums[] _sums = [];
    private LikelihoodSums? _total;
    private BlockCheck? _check;
    private MissedFolds? _missed;

    public BlockPlan(DatasetHeader data, AnalysisOptions options)
        : base(data, options)
    {
        var folds = options.Validation!;
        (_data, _options, _first) = (data, options, new(folds.Seed, folds.Folds, folds.InnerFolds, 1, 1, 0) { InBlocks = true });
        _blocks = data.Items.DivideBlocks(_first with { Fold = 0 }).Training.Length;
        int[] sizes = HasRiskSets ? [_blocks + 1, folds.Folds, 0, folds.Folds] : [_blocks, folds.Folds, _blocks, folds.Folds];
        _rounds = Array.ConvertAll(sizes, size => new WorkResult?[size]);
    }

    private enum Round
    {
        /// <summary>Each block's sums at the anchors. With risk sets, those of all rows too.</summary>
        Sums,

        /// <summary>The first repeat's folds, from those sums.</summary>
        Trials,

        /// <summary>Each block's ℓ′ at the modes of those folds.</summary>
        Gradients,

        /// <summary>Those folds again, corrected by their own ℓ′ and scored row by row. With risk sets, exact fits.</summary>
        Fits,
    }

    /// <summary>The last round stands for the first repeat's own units, unless the check fails.</summary>
    public override int TotalUnits =>
        base.TotalUnits + _rounds.Sum(round => round.Length) - (IsRefitted ? 0 : _first.Folds);

    public override bool IsRefitted => _check is { IsSmall: false };

    private bool HasRiskSets => _options.Fit.Family.HasBaselineHazard;

    public override IReadOnlyList<ReadyUnit> Start()
    {
        var ready = base.Start();
        _waiting.AddRange(ready.Where(unit => unit.Number != AllRowsUnit));
        return [.. ready.Where(unit => unit.Number == AllRowsUnit)];
    }

    public override WorkOrder OrderFor(int number)
    {
        if (number == CheckUnit && !IsRefitted && _data.Groups.Kept.Any(_data.Varies))
        {
            var order = base.OrderFor(number);
            return order with { Check = order.Check! with { Blocks = new(_mode!.Theta, _first, _options.Validation!.Repeats) } };
        }

        if (number <= CheckUnit)
        {
            var order = base.OrderFor(number);
            return order.Split.IsAllRows ? order with { KeepsMode = number == AllRowsUnit }
                : IsRefitted ? order
                : InBlocks(order, readsRows: order.Split is { Repeat: 1, InnerFold: 0 });
        }

        var (round, place) = Find(number);
        WorkOrder Pass(int? block, double[][] thetas, bool hasCurvature) => new(UnitKind.Sums, _first, _options.Fit, null, [])
        {
            Pass = new(block, thetas, hasCurvature, _mode!.NullTheta[StoredRow.Constant]),
        };
        return round switch
        {
            Round.Sums => Pass(place < _blocks ? place : null, _anchors, hasCurvature: true),
            Round.Trials => InBlocks(base.OrderFor(FoldUnit(place)), readsRows: false) with { KeepsMode = true, KeepsModels = false },
            Round.Gradients => Pass(place, [.. Results(Round.Trials).Select(trial => trial.Mode!.Theta)], hasCurvature: false),
            _ => InBlocks(base.OrderFor(FoldUnit(place)), readsRows: true),
        };
    }

    public override IReadOnlyList<ReadyUnit> Accept(int number, WorkResult result)
    {
        if (number == AllRowsUnit)
        {
            _waiting.AddRange(base.Accept(number, result));
            _anchors = [result.Mode!.Theta, result.Mode.NullTheta, .. result.Path!.Solutions.Select(ThetaOf)];
            _mode = result.Mode;
            return Begin(Round.Sums);
        }

        if (number <= CheckUnit)
        {
            _missed ??= result.Check?.MissedFolds;

            // A fit whose quadratic was singular has read its rows, but its metrics would have no others to join.
            var isAlone = !IsRefitted && result.Path is { Metrics: [_, ..] }
                && base.OrderFor(number).Split is not { Repeat: 1, InnerFold: 0 };
            return base.Accept(number, isAlone ? result with { Path = result.Path! with { Metrics = null } } : result);
        }

        var (round, place) = Find(number);
        _rounds[(int)round][place] = result;
        if (_rounds[(int)round].Contains(null))
        {
            return [];
        }

        if (round == Round.Sums)
        {
            Pool();
        }

        return round == Round.Fits ? Conclude() : Begin(round + 1);
    }

    public override Analysis Finish()
    {
        var analysis = base.Finish();
        var doubt = IsRefitted ? _check!.Refitted()
            : _missed is not null ? BlockCheck.Missed(_missed, _options.Validation!, Names)
            : HasRiskSets ? null
            : BlockCheck.Strained(Enumerable.Range(1, _first.Folds).Select(Strain));
        var warnings = doubt is null ? analysis.Warnings : [doubt, .. analysis.Warnings];
        return analysis with { BlockCheck = _check, Warnings = warnings };
    }

    private IEnumerable<WorkResult> Results(Round round) => _rounds[(int)round].OfType<WorkResult>();

    private int FirstUnit(Round round) => CheckUnit + 1 + _rounds[..(int)round].Sum(earlier => earlier.Length);

    private (Round Round, int Place) Find(int number) =>
        Enum.GetValues<Round>().Select(round => (round, number - FirstUnit(round))).Last(found => found.Item2 >= 0);

    private static int FoldUnit(int fold) => AllRowsUnit + 1 + fold;

    private List<ReadyUnit> Begin(Round round) => _rounds[(int)round].Length == 0
        ? Begin(round + 1)
        : [.. _rounds[(int)round].Select((_, place) => Describe(round, place))];

    /// <summary>The pass over all rows takes longest, and so goes first.</summary>
    private ReadyUnit Describe(Round round, int place) => round switch
    {
        Round.Sums when place == _blocks => new(FirstUnit(round) + place, UnitKind.Sums, default, 0, Priority: 6),
        Round.Sums or Round.Gradients => new(FirstUnit(round) + place, UnitKind.Sums, default, 0, Priority: 5) { Block = place + 1 },
        _ => new(FirstUnit(round) + place, round == Round.Fits ? UnitKind.Fit : UnitKind.Trial, _first with { Fold = place + 1 }, 0, 5),
    };

    private double[] ThetaOf(Solution solution) =>
        [.. solution.Totals, 0, solution.Intercept + Vectors.Dot(solution.Totals, _data.Means)];

    /// <summary>Blocks that are strata know a little less than all rows together, and the difference is shared out by weight.</summary>
    private void Pool()
    {
        _sums = [.. Results(Round.Sums).Select(result => result.Sums!)];
        _total = LikelihoodSums.Total(_sums[.._blocks]);
        if (HasRiskSets)
        {
            var (rest, weight) = (_sums[_blocks].Copy().Add(-1, _total), _total.Weight);
            (_total, _sums) = (_sums[_blocks], [.. _sums[.._blocks].Select(block => block.Add(block.Weight / weight, rest))]);
        }
    }

    private WorkOrder InBlocks(WorkOrder order, bool readsRows)
    {
        order = order with { Split = order.Split with { InBlocks = true } };
        if (readsRows && HasRiskSets)
        {
            return order;
        }

        var blocks = _data.Items.DivideBlocks(order.Split);
        var heldOut = LikelihoodSums.Total(blocks.Scored.Select(block => _sums[block]));
        var training = blocks.Unused.Aggregate(_total!.Copy().Add(-1, heldOut), (sums, block) => sums.Add(-1, _sums[block]));

        var fit = new BlockFit(_anchors, _mode!.WeightScale, _mode.Cycles, training, heldOut)
        {
            Tangent = readsRows ? TangentOf(order.Split, blocks) : null,
        };

        // Only its rows can say why a training set without events has no fit.
        var information = training.TermsIn(_options.Fit.Family).Information;
        return information > 1e-9 * _total.Events ? order with { Blocks = fit } : order;
    }

    private Tangent TangentOf(Split split, SplitItems blocks)
    {
        var (fold, gradients) = (split.Fold - 1, _rounds[(int)Round.Gradients]);
        var sums = LikelihoodSums.Total(blocks.Training.Select(block => gradients[block]!.Sums!));
        return sums.TangentAt(fold, _rounds[(int)Round.Trials][fold]!.Mode!.Theta);
    }

    /// <summary>How far the quadratic misses a first-repeat fold's exact deviance at that fold's mode, as a χ².</summary>
    private double Strain(int fold)
    {
        var split = _first with { Fold = fold };
        var blocks = _data.Items.DivideBlocks(split);
        var (exact, sums) = (TangentOf(split, blocks), LikelihoodSums.Total(blocks.Training.Select(block => _sums[block])));
        var dispersion = Math.Max(1, _mode!.WeightScale * exact.Pearson / sums.Rows ?? 1);
        return _mode.WeightScale * Math.Abs(exact.Deviance - sums.QuadraticDeviance(_anchors[0], exact.Theta)) / dispersion;
    }

    private List<ReadyUnit> Conclude()
    {
        Curve CurveOf(Round round) => new(
            [.. Results(round).Select(fit => fit.Path!.Losses)], [.. Results(round).Select(fit => fit.Path!.HeldOutWeight)], _first.Folds);

        _check = BlockCheck.Of(CurveOf(Round.Trials), CurveOf(Round.Fits), _data.Items.Kind == FoldKind.Stratified);
        return IsRefitted ? _waiting :
        [
            .. _waiting.Where(unit => unit.Number >= FoldUnit(_first.Folds)),
            .. Results(Round.Fits).Index().SelectMany(fit => base.Accept(FoldUnit(fit.Index), fit.Item)),
        ];
    }
}
