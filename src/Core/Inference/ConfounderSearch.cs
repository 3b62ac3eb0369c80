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
    private const int MostRounds = 8;

    /// <summary>
    /// Doubtful predictors may remove about this share of a kept column's variance in each round, which widens its interval.
    /// </summary>
    private const double SpentShare = 0.2;

    /// <summary>So many rounds take doubtful predictors.</summary>
    private const int GenerousRounds = 3;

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
        for (int round = 0, generous = 0; ; round++)
        {
            var refit = new Refit(dataset, options, default, _rows, [.. members], workspace);
            if (TookAll || round == MostRounds || generous == GenerousRounds || refit.Layout.Columns == 0)
            {
                return refit;
            }

            var candidates = Candidates(refit, members);
            var clear = -Normal.InvCDF(0, 1, 0.05 / Math.Max(1, candidates.Count));
            var isGenerous = !candidates.Exists(candidate => candidate.Score > clear) || round >= MostRounds - GenerousRounds;
            var (before, columns, spent) = (members.Count, members.Sum(_groups.Size), new double[refit.Layout.Columns]);
            foreach (var (group, target, chiSquared, score) in candidates.Where(candidate => candidate.Score > (isGenerous ? 0 : clear)))
            {
                var fits = columns + _groups.Size(group) <= _mostColumns;
                HasOverflowed |= !fits && score > clear;
                if (fits && spent[target] < (score > clear ? 1 : SpentShare) * _rows.Length && members.Add(group))
                {
                    (columns, spent[target]) = (columns + _groups.Size(group), spent[target] + chiSquared);
                }
            }

            generous += isGenerous ? 1 : 0;
            if (members.Count == before)
            {
                return refit;
            }
        }
    }

    /// <summary>
    /// Each outside group with the kept column that it predicts best, beyond what the fit's other columns do. Best first.
    /// </summary>
    private List<(int Group, int Target, double ChiSquared, double Score)> Candidates(Refit refit, SortedSet<int> members)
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
        (int, int, double, double Score) Best(int group, int size) => targets.Select((target, index) =>
        {
            var chiSquared = Enumerable.Range(_groups.Start(group), size).Where(column => variances[column] > 0)
                .Sum(column => products[index][column] * products[index][column] / variances[column]);
            // Wilson and Hilferty's normal score.
            var variance = 2 / (9.0 * size);
            return (group, target, chiSquared, Score: (Math.Cbrt(chiSquared / size) - 1 + variance) / Math.Sqrt(variance));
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
