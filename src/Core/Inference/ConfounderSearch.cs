using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Penalties;

namespace VgpencrCluster.Core.Inference;

/// <summary>
/// Finds the groups to adjust kept terms for. A confounder can be too weak to be selected for the response, and still bias an
/// exposure. So all groups are taken where the rows allow it, and else also those that predict the kept columns: the double selection
/// of Belloni, Chernozhukov and Hansen. That choice does not look at the response's noise, so it can be generous.
/// </summary>
internal sealed class ConfounderSearch(Dataset dataset, FitOptions options, Workspace workspace)
{
    /// <summary>Each round chooses its groups without a look at each other, so it takes several.</summary>
    private const int Rounds = 5;

    /// <summary>
    /// Doubtful predictors that are only noise remove a share 1 − e⁻ˣ of a kept column's variance. At this x its interval is about
    /// twice as wide as if the confounders were known.
    /// </summary>
    private const double NoiseBudget = 1.5;

    private readonly GroupLayout _groups = dataset.Groups;
    private readonly int[] _rows = [.. Enumerable.Range(0, dataset.Header.RowCount)];
    private readonly int _mostColumns = RefitLimits.OfAll(options.Family, dataset.Header.Outcomes!);

    /// <summary>Whether every group is in the fit.</summary>
    public bool TookAll { get; private set; }

    /// <summary>Whether a group that clearly predicts a kept column found no room.</summary>
    public bool HasOverflowed { get; private set; }

    /// <param name="selected">The kept groups, and those that matter for the response.</param>
    public Refit Run(IEnumerable<int> selected)
    {
        TookAll = _groups.Columns <= _mostColumns;
        var members = new SortedSet<int>(TookAll ? Enumerable.Range(0, _groups.Count) : selected);
        var refit = new Refit(dataset, options, default, _rows, [.. members], workspace);
        for (var round = 0; round < Rounds && !TookAll && Admit(Candidates(refit, members), members); round++)
        {
            refit = new Refit(dataset, options, default, _rows, [.. members], workspace);
        }

        return refit;
    }

    /// <summary>Takes the clear predictors, and for each kept column a round's share of the doubtful ones. False if none came in.</summary>
    private bool Admit(List<(int Group, int Target, double Score)> candidates, SortedSet<int> members)
    {
        var (clear, before) = (-Normal.InvCDF(0, 1, 0.05 / Math.Max(1, candidates.Count)), members.Count);
        var (columns, quota, taken) = (members.Sum(_groups.Size), DoubtfulGroups() / (double)Rounds, new Dictionary<int, int>());
        foreach (var (group, target, score) in candidates)
        {
            var fits = columns + _groups.Size(group) <= _mostColumns;
            HasOverflowed |= !fits && score > clear;

            // Proxies of one confounder all look clear, so a round leaves room for the next.
            var isWanted = score > clear ? members.Count - before < (_mostColumns / Rounds) + 1 : taken.GetValueOrDefault(target) < quota;
            if (fits && isWanted && members.Add(group))
            {
                (columns, taken[target]) = (columns + _groups.Size(group), taken.GetValueOrDefault(target) + (score > clear ? 0 : 1));
            }
        }

        return members.Count > before;
    }

    /// <summary>The best k of G null groups have a χ² of about their size and 2 log(G/k) each.</summary>
    private int DoubtfulGroups()
    {
        var (count, size) = ((double)_groups.Count, (double)_groups.Columns / _groups.Count);
        return Enumerable.Range(1, _groups.Count)
            .TakeWhile(k => k * (1 + size + (2 * Math.Log(count / k))) <= NoiseBudget * _rows.Length).Count();
    }

    /// <summary>
    /// Each outside group with the kept column that it predicts best, beyond what the fit's other columns do. Best first.
    /// </summary>
    private List<(int Group, int Target, double Score)> Candidates(Refit refit, SortedSet<int> members)
    {
        var layout = refit.Layout;
        int[] targets = [.. Enumerable.Range(0, layout.Count).Where(layout.IsKept)
            .SelectMany(group => Enumerable.Range(layout.Start(group), layout.Size(group)))];
        var residuals = Array.ConvertAll(targets, target => Residuals(refit, target));
        var products = Array.ConvertAll(targets, _ => new double[dataset.Width]);
        foreach (var (batch, first) in new RowBatches(DesignMatrix.Of(dataset), _rows, workspace.HeldOut.Take(), workspace).Pass())
        {
            for (var index = 0; index < targets.Length; index++)
            {
                Vectors.AddRows(batch.Values, batch.Stride, residuals[index].AsSpan(first, batch.Rows), products[index]);
            }
        }

        var variances = dataset.Header.Variances;
        (int, int, double Score) Best(int group, int size) => targets.Select((target, index) =>
        {
            var chiSquared = Enumerable.Range(_groups.Start(group), size).Where(column => variances[column] > 0)
                .Sum(column => products[index][column] * products[index][column] / variances[column]);
            // Wilson and Hilferty's normal score.
            var variance = 2 / (9.0 * size);
            return (group, target, Score: (Math.Cbrt(chiSquared / size) - 1 + variance) / Math.Sqrt(variance));
        }).MaxBy(candidate => candidate.Score);

        return targets.Length == 0
            ? []
            : [.. Enumerable.Range(0, _groups.Count).Where(group => !members.Contains(group))
                .Select(group => Best(group, _groups.Size(group))).OrderByDescending(candidate => candidate.Score)];
    }

    /// <summary>
    /// How an effect that is left out of each row moves this coefficient: the column less its fit by the others. Of length 1.
    /// </summary>
    private double[] Residuals(Refit refit, int column)
    {
        var (terms, residuals, products) = (refit.Terms, new double[_rows.Length], new double[_rows.Length]);
        Vectors.Dots(terms.Roots.Values, terms.Roots.Stride, refit.Inverse.Row(column), products);
        foreach (var (place, row) in refit.Rows.Index())
        {
            residuals[row] = products[place] * Math.Sqrt(terms.Curvatures[place]);
        }

        Vectors.Shift(residuals, -residuals.Average());
        var length = Math.Max(1e-300, Vectors.Norm(residuals));
        return Array.ConvertAll(residuals, value => value / length);
    }
}
