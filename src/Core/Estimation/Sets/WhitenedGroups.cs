using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>
/// A training set's quadratic with the kept groups taken out, and with an orthonormal basis for each other group. So nothing that is
/// made of it depends on how a group is coded.
/// </summary>
internal sealed class WhitenedGroups
{
    /// <summary>A column with less than this share of its sum of squares left adds nothing to those before it.</summary>
    private const double Collinear = 1e-7;

    /// <summary>As a share of a column's information. It lets kept columns be collinear.</summary>
    private const double Ridge = 1e-11;

    public WhitenedGroups(TrainingSet training, Workspace workspace)
    {
        var (all, sources, sizes) = (training.Groups, new List<int>(), new List<int>());
        var (free, products) = WithoutKept(training, workspace);
        var (halfway, steps, first) = (new DenseMatrix().Resize(products.Rows, products.Rows).Clear(), new List<Step>(), 0);
        foreach (var group in all.Droppable)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var start = steps.Count;
            for (var column = first; column < first + all.Size(group); column++)
            {
                double[] loads = [.. Enumerable.Range(start, steps.Count - start).Select(earlier => halfway[earlier, column])];
                if (products[column, column] - Vectors.SumOfSquares(loads) is var left
                    && left > Collinear * training.Form.Squares[free[column]] && left > 0)
                {
                    var scale = 1 / Math.Sqrt(left);
                    steps.Add(new(column, scale, Array.ConvertAll(loads, load => -load * scale)));
                    steps[^1].Apply(products, halfway, steps.Count - 1);
                }
            }

            first += all.Size(group);
            if (steps.Count > start)
            {
                sources.Add(group);
                sizes.Add(steps.Count - start);
            }
        }

        steps.Add(new(free.Length, 1, []));
        steps[^1].Apply(products, halfway, steps.Count - 1);
        Products = OtherSide(halfway, steps, products);
        (Layout, Sources) = (new(sizes, new bool[sizes.Count]), [.. sources]);
        (Noise, Freedom, TotalSquares) = (training.Noise, training.Form.Weight - 1 - all.KeptColumns, training.Form.Weight);
    }

    /// <summary>Of the groups that add something to the kept ones, each with as many columns as its rank.</summary>
    public GroupLayout Layout { get; }

    /// <summary>For each of those, its number in the training set.</summary>
    public int[] Sources { get; }

    /// <summary>Of those columns and then the response, in both triangles.</summary>
    public DenseMatrix Products { get; }

    /// <summary>Null where the residuals give the noise.</summary>
    public KnownNoise? Noise { get; }

    /// <summary>Of the residuals beside the kept groups, where those give the noise.</summary>
    public double Freedom { get; }

    /// <summary>The response's, before the kept groups were taken out.</summary>
    public double TotalSquares { get; }

    public IEnumerable<int> ColumnsOf(int group) => Enumerable.Range(Layout.Start(group), Layout.Size(group));

    /// <summary>The sum of two groups' squared canonical correlations. For single columns it is r².</summary>
    public double Overlap(int one, int other) =>
        ColumnsOf(one).Sum(column => Vectors.SumOfSquares(Layout.Part(Products.Row(column), other)));

    private static (int[] Free, DenseMatrix Products) WithoutKept(TrainingSet training, Workspace workspace)
    {
        var (groups, form) = (training.Groups, training.Form);
        int[] Columns(IEnumerable<int> members) =>
            [.. members.SelectMany(group => Enumerable.Range(groups.Start(group), groups.Size(group)))];
        var (free, kept) = (Columns(groups.Droppable), Columns(groups.Kept));
        DenseMatrix Fill(DenseMatrix target, int[] rows, int[] columns)
        {
            for (var row = 0; row < target.Rows; row++)
            {
                for (var column = 0; column < columns.Length; column++)
                {
                    target[row, column] = row < rows.Length ? form[rows[row], columns[column]] : form.Cross[columns[column]];
                }
            }

            return target;
        }

        var products = Fill(new DenseMatrix().ResizeSquare(free.Length + 1).Clear(), free, free);
        for (var row = 0; row <= free.Length; row++)
        {
            products[row, free.Length] = row < free.Length ? form.Cross[free[row]] : form.Weight;
        }

        if (kept.Length > 0)
        {
            var (factor, explained) = (Cholesky.Create(workspace.Cores), new DenseMatrix());
            var ridges = Array.ConvertAll(kept, column => form.Squares[column] > 0 ? Ridge * form.Squares[column] : 1);
            Problem.Forms.RidgeSystem.RequirePositive(
                factor.TryFactor(Fill(new DenseMatrix().ResizeSquare(kept.Length).Clear(), kept, kept), ridges));
            factor.Whiten(Fill(new DenseMatrix().Resize(free.Length + 1, kept.Length).Clear(), free, kept), explained);
            workspace.RankUpdate.Subtract(products, explained);
        }

        products.Mirror();
        return (free, products);
    }

    /// <summary>The steps have acted on the rows, and now act on the columns.</summary>
    private static DenseMatrix OtherSide(DenseMatrix halfway, List<Step> steps, DenseMatrix scratch)
    {
        var transposed = scratch.Resize(halfway.Columns, steps.Count).Clear();
        for (var row = 0; row < steps.Count; row++)
        {
            for (var column = 0; column < halfway.Columns; column++)
            {
                transposed[column, row] = halfway[row, column];
            }
        }

        halfway.Resize(steps.Count, steps.Count).Clear();
        foreach (var (place, step) in steps.Index())
        {
            step.Apply(transposed, halfway, place);
        }

        return halfway;
    }

    /// <summary>A step of Gram and Schmidt: a multiple of one column, and of each basis vector that its group has so far.</summary>
    private sealed record Step(int Column, double Scale, double[] Earlier)
    {
        public void Apply(DenseMatrix source, DenseMatrix target, int place)
        {
            Vectors.AddScaled(Scale, source.Row(Column), target.Row(place));
            Vectors.AddRows(target.RowsFrom(place - Earlier.Length), target.Stride, Earlier, target.Row(place));
        }
    }
}
