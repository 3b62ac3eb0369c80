using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>
/// A group that selection has missed lends its effect to any group that it is correlated with. So a refit also takes the groups that
/// predict the columns of interest: the double selection of Belloni, Chernozhukov and Hansen. That choice rests on the design, and so
/// may use the rows that test.
/// </summary>
/// <param name="dataset">With its outcomes.</param>
/// <param name="options">Name the family.</param>
/// <param name="split">For messages.</param>
/// <param name="rows">Of the refit, in ascending order.</param>
/// <param name="mostColumns">Of the refit.</param>
/// <param name="workspace">The slot's buffers.</param>
internal sealed class ConfounderSearch(Dataset dataset, FitOptions options, Split split, int[] rows, int mostColumns, Workspace workspace)
{
    /// <summary>Each round chooses its groups without a look at each other, so it takes several.</summary>
    private const int Rounds = 5;

    /// <summary>
    /// Doubtful predictors that are only noise remove a share 1 − e⁻ˣ of a column's variance. At this x its interval is about twice
    /// as wide as if the confounders were known.
    /// </summary>
    private const double NoiseBudget = 1.5;

    private readonly GroupLayout _groups = dataset.Groups;

    /// <summary>Whether a clear predictor found no room.</summary>
    public bool HasOverflowed { get; private set; }

    /// <param name="selected">The groups that matter for the response.</param>
    /// <param name="targets">Those of them that are of interest.</param>
    /// <param name="takesDoubtful">Whether predictors that may be noise are taken too, as many weak confounders add up.</param>
    public Refit Run(IEnumerable<int> selected, int[] targets, bool takesDoubtful = false)
    {
        var (members, quota) = (new SortedSet<int>(selected), takesDoubtful ? DoubtfulGroups() / (double)Rounds : 0);
        for (var round = 0; ; round++)
        {
            var refit = new Refit(dataset, options, split, rows, [.. members], workspace);
            int[] columns = [.. targets.SelectMany(refit.ColumnsOf)];
            if (round == Rounds || columns.Length == 0 || members.Count == _groups.Count
                || !Admit(Candidates(refit, columns, members), columns.Length, quota, members))
            {
                return refit;
            }
        }
    }

    /// <summary>Takes the clear predictors, and for each target column so many doubtful ones. False if none came in.</summary>
    private bool Admit(List<(int Group, int Target, double Score)> candidates, int targets, double quota, SortedSet<int> members)
    {
        var (clear, before) = (-Normal.InvCDF(0, 1, 0.05 / candidates.Count / targets), members.Sum(_groups.Size));
        var (columns, doubtful) = (before, new int[targets]);
        foreach (var (group, target, score) in candidates)
        {
            // Proxies of one confounder all look clear, so a round leaves room for the next.
            var isWanted = score > clear ? 2 * (columns - before) <= mostColumns - before : doubtful[target] < quota;
            var fits = columns + _groups.Size(group) <= mostColumns;
            HasOverflowed |= !fits && score > clear;
            if (fits && isWanted && members.Add(group))
            {
                columns += _groups.Size(group);
                doubtful[target] += score > clear ? 0 : 1;
            }
        }

        return columns > before;
    }

    /// <summary>The best k of G null groups have a χ² of about their size and 2 log(G/k) each.</summary>
    private int DoubtfulGroups()
    {
        var (count, size) = ((double)_groups.Count, (double)_groups.Columns / _groups.Count);
        return Enumerable.Range(1, _groups.Count)
            .TakeWhile(k => k * (1 + size + (2 * Math.Log(count / k))) <= NoiseBudget * rows.Length).Count();
    }

    /// <summary>Each outside group with the target column that it predicts best, and that test's normal score. Best first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int Group, int Target, double Score)> Candidates(Refit refit, int[] targets, SortedSet<int> members)
    {
        var matrix = DesignMatrix.Of(dataset, [.. Enumerable.Range(0, _groups.Count).Where(group => !members.Contains(group))]);
        var (products, groups, variances) = (Products(refit, targets, matrix), matrix.Dataset.Groups, matrix.Dataset.Header.Variances);
        List<(int Group, int Target, double Score)> candidates = [];
        foreach (var group in Enumerable.Range(0, groups.Count).Where(group => !members.Contains(matrix.SourceGroup(group))))
        {
            var (size, best, bestTarget) = (groups.Size(group), 0.0, 0);
            for (var target = 0; target < products.Length; target++)
            {
                double chiSquared = 0;
                for (var column = groups.Start(group); column < groups.Start(group) + size; column++)
                {
                    var product = products[target][column];
                    chiSquared += variances[column] > 0 ? product * product / variances[column] : 0;
                }

                (best, bestTarget) = chiSquared > best ? (chiSquared, target) : (best, bestTarget);
            }

            // Wilson and Hilferty's approximation.
            var variance = 2 / (9.0 * size);
            var score = (Elementary.Exp(Elementary.Log(best / size) / 3) - 1 + variance) / Math.Sqrt(variance);
            candidates.Add((matrix.SourceGroup(group), bestTarget, score));
        }

        return [.. candidates.OrderByDescending(candidate => candidate.Score)];
    }

    /// <summary>A row for each target column: the products of its residuals with the columns of the matrix. Takes one pass.</summary>
    private double[][] Products(Refit refit, int[] targets, DesignMatrix matrix)
    {
        var (places, loads) = (Array.ConvertAll(refit.Rows, row => Array.BinarySearch(rows, row)), refit.Loads(targets));
        Array.ForEach(loads, load => ToResiduals(load, places));
        return new RowBatches(matrix, rows, workspace.HeldOut.Take(), workspace).Sum(loads);
    }

    /// <summary>A coefficient's loads are its column less the others' fit. They are put in the rows' order, with length 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToResiduals(double[] loads, int[] places)
    {
        var residuals = AlignedBuffer.Scratch.Reserve(places.Length).Span[..places.Length];
        double sum = 0;
        for (var row = 0; row < places.Length; row++)
        {
            sum += residuals[places[row]] = loads[row];
        }

        Vectors.Shift(residuals, -sum / places.Length);
        Array.Clear(loads);
        Vectors.AddScaled(1 / Math.Max(1e-300, Math.Sqrt(Vectors.Dot(residuals, residuals))), residuals, loads);
    }
}
