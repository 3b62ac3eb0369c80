using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>
/// Grows a working set by the groups that best explain the residuals of the posterior mean on it, from the training rows alone.
/// Clear effects come first. Runners-up follow with a heavier penalty, so that they enter the path later, and cross-validating
/// λ decides how many of them pay.
/// </summary>
internal sealed class ForwardScreening
{
    /// <summary>A fit costs the cube of its columns, and about a second a cycle at this many.</summary>
    public const int MostColumns = 4000;

    /// <summary>An effect is clear at this significance over all groups, by Bonferroni's bound.</summary>
    private const double Significance = 0.05;

    /// <summary>The best of thousands of null groups look like effects, and would else enter beside the weaker true ones.</summary>
    public const double RunnerUpFactor = 10;

    /// <summary>Where effects are many, most are too weak to be told from noise one by one. So each that can makes room for more.</summary>
    private const int RoomPerEffect = 4;

    /// <summary>The columns that there is room for where no effect is clear, if there are four rows for each.</summary>
    private const int LeastRoom = 200;

    /// <summary>A group takes and makes room for no more columns than this, however many it has.</summary>
    private const int LargestLoad = 16;

    private const int FirstBatch = 8;

    private readonly GroupLayout _groups;
    private readonly SortedDictionary<int, double> _factors;
    private readonly int _rows;
    private int _admitted;
    private int _columns;
    private int _load;
    private int _effects;
    private int _effectLoad;
    private bool _admitsClearOnly = true;
    private bool _hasOverflowed;

    private ForwardScreening(GroupLayout groups, int rows) =>
        (_groups, _rows, _factors) =
            (groups, rows, new(Enumerable.Range(0, groups.Count).Where(groups.IsKept).ToDictionary(g => g, _ => 1.0)));

    private int MostLoad => Math.Clamp(_rows, FirstBatch * LargestLoad, MostColumns);

    /// <summary>A batch is not much larger than the set, since each of its groups is chosen without a look at the others.</summary>
    private int Batch => Math.Max(FirstBatch, _admitted * 3 / 2);

    private double Room => Math.Max(Math.Min(LeastRoom, _rows / 4.0), Math.Min(RoomPerEffect * _effectLoad, MostLoad / 2));

    public static Screen Run(Family family, PriorType prior, ColumnStore store, Split split, Workspace workspace)
    {
        var rows = store.Dataset.Items.Divide(split).Training;
        var (tests, search) =
            (new GroupScores(store, rows, workspace.Cancellation), new ForwardScreening(store.Dataset.Groups, rows.Length));
        double residualSquares = 0;
        while (true)
        {
            int[] members = [.. search._factors.Keys];
            var subset = ColumnSubset.Of(store, members);
            var fit = WorkingFit.Of(family, prior.ScreenedBy ?? prior, subset, split, rows, workspace);
            if (search._admitsClearOnly)
            {
                // Runners-up are chosen for fitting the noise, so with them it would seem too small.
                residualSquares = fit.Noise;
            }

            if (!search.Admit(tests.Best(fit.Residuals, members, search.Batch, fit.WeightScale)))
            {
                search.Reassess(subset, fit, tests, residualSquares);
                return new Screen(subset, [.. search._factors.Values], search._hasOverflowed);
            }
        }
    }

    /// <summary>A working set seldom passes half of its limit on load, but large groups have more columns than load.</summary>
    public static double LikelyColumns(double rows, GroupLayout groups)
    {
        var load = Enumerable.Range(0, groups.Count).Sum(group => Math.Min(LargestLoad, groups.Size(group)));
        return Math.Min(MostColumns, Math.Min(rows, MostColumns / 2) * groups.Columns / Math.Max(1, load));
    }

    private bool Admit(List<(int Group, double Score)> ranked)
    {
        var (before, clear) = (_admitted, Threshold(Significance));
        _admitsClearOnly &= ranked is [var first, ..] && first.Score > clear;
        foreach (var (group, score) in ranked)
        {
            var (hasSpace, size) = (_load < MostLoad && _columns < MostColumns, _groups.Size(group));
            _hasOverflowed |= !hasSpace && score > Threshold(Significance / 100);
            var isRunnerUp = !_admitsClearOnly && _load < Room && (size <= LeastRoom || _admitted == 0);
            if (hasSpace && (score > clear || isRunnerUp))
            {
                // As in Benjamini and Hochberg's test, the bar falls as effects are found.
                var (load, isEffect) = (Math.Min(LargestLoad, size), score > Threshold(1 + (_effects / 4.0)));
                (_effects, _effectLoad) = isEffect ? (_effects + 1, _effectLoad + load) : (_effects, _effectLoad);
                (_admitted, _load, _columns) = (_admitted + 1, _load + load, _columns + size);
                _factors[group] = _admitsClearOnly ? 1 : RunnerUpFactor;
            }
        }

        return _admitted > before;
    }

    /// <summary>
    /// Correlated groups mislead the tests, so the fit has the last word. A proxy of a true group looks clear, but then gets less
    /// than least squares would give noise. A group that another had masked comes in late, but then gets a clear effect.
    /// </summary>
    private void Reassess(ColumnSubset subset, WorkingFit fit, GroupScores tests, double residualSquares)
    {
        var layout = subset.Dataset.Groups;
        foreach (var (member, group) in subset.Groups.Index().Where(entry => !layout.IsKept(entry.Index)))
        {
            var size = layout.Size(member);
            var explained = fit.Explained(member);
            if (explained < size * residualSquares / _rows)
            {
                _factors[group] = RunnerUpFactor;
            }
            else if (tests.Quantile(explained / (explained + residualSquares), size) > Threshold(Significance))
            {
                _factors[group] = 1;
            }
        }
    }

    /// <summary>The score that so many null groups are expected to pass.</summary>
    private double Threshold(double nullGroups) => NormalScore.PassedBy(nullGroups, _groups.Count);
}
