using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>With LLᵀ = DKDᵀ + I/v, the background is u = Xᵀw for the rows' weights w = DᵀL⁻ᵀL⁻¹(z − DX_W s).</summary>
internal sealed class KernelReduction : Reduction
{
    private const int ColumnsPerRead = 512;

    private readonly KernelBackground _all;
    private readonly Cholesky _factor;

    private KernelReduction(KernelBackground all, Cholesky factor, Scaling columns, double[] squares)
        : base(all, columns, squares)
    {
        (_all, _factor) = (all, factor);
        int[] rows = [.. all.TrainingRows, .. all.ScoredRows];
        var (values, deviations) = (Buffers.Columns.Resize(Count, rows.Length), Buffers.Scratch.Resize(Count + 1, TrainingCount));
        var reader = new ColumnReader(all.Store, rows);
        for (var column = 0; column < Count; column++)
        {
            values.Row(column).Clear();
            Vectors.AddScaled(columns.Multipliers[column], reader.Read(columns.SourceColumns[column]), values.Row(column));
            all.Deviations.Apply(values.Row(column)[..TrainingCount], deviations.Row(column));
            squares[column] = Vectors.SumOfSquares(deviations.Row(column));
        }

        all.Response.CopyTo(deviations.Row(Count));
        factor.Whiten(deviations, Buffers.Solved);
        double[] scales = [.. Enumerable.Repeat(1 / Math.Sqrt(all.Variance), TrainingCount)];
        all.Buffers.Workspace.RankUpdate.Add(Buffers.Gram.ResizeSquare(Count + 1).Clear(), Buffers.Solved, scales);
        Buffers.Gram[Count, Count] += all.DevianceGap;
    }

    private int TrainingCount => _all.TrainingRows.Length;

    public static KernelReduction Of(KernelBackground all, Cholesky factor, int[] groups)
    {
        var (layout, reader, weights) = (all.Data.Groups, new ColumnReader(all.Store, all.TrainingRows), all.Weights);
        var (total, weighted, overall) = (weights.Sum(), new double[weights.Length], all.Data.Variances);
        List<(int Group, int Column, double Multiplier)> varying = [];
        foreach (var group in groups)
        {
            foreach (var column in Enumerable.Range(layout.Start(group), layout.Size(group)).Where(column => overall[column] > 0))
            {
                var values = reader.Read(column);
                Vectors.Shift(values, -Vectors.Dot(values, weights) / total);
                Vectors.Multiply(values, weights, weighted);
                if (Vectors.Dot(values, weighted) / total is var variance && variance >= Scaling.ConstantShare * overall[column])
                {
                    varying.Add((group, column, all.IsStandardized ? 1 / Math.Sqrt(variance) : 1));
                }
            }
        }

        var sizes = varying.CountBy(entry => entry.Group).ToList();
        var columns = new Scaling(
            new GroupLayout(sizes.ConvertAll(size => size.Value), sizes.ConvertAll(size => layout.IsKept(size.Key))),
            [.. sizes.Select(size => size.Key)], [.. varying.Select(entry => entry.Column)],
            [.. varying.Select(entry => entry.Multiplier)], 1);
        return new(all, factor, columns, new double[varying.Count]);
    }

    /// <summary>vC⁻¹KC⁻¹ = C⁻¹ − C⁻².</summary>
    public override void Absorbed(DenseMatrix target)
    {
        var (whitened, solved, vector) = (Buffers.Solved, Buffers.Scratch.Resize(TrainingCount, Count + 1), new double[TrainingCount]);
        for (var column = 0; column <= Count; column++)
        {
            _all.Buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
            for (var row = 0; row < vector.Length; row++)
            {
                vector[row] = whitened[row, column];
            }

            _factor.SolveUpper(vector);
            for (var row = 0; row < vector.Length; row++)
            {
                solved[row, column] = vector[row] / _all.Variance;
            }
        }

        target.ResizeSquare(Count + 1).Clear().AddUpper(1, Buffers.Gram);
        target[Count, Count] -= _all.DevianceGap;
        _all.Buffers.Workspace.RankUpdate.Subtract(target, solved);
    }

    public override double[] BackgroundSlopes(double[] sparse)
    {
        var (weights, scales, scratch) = (new double[_all.Data.RowCount], _all.Kernel.Scales, new Column());
        foreach (var (row, weight) in _all.TrainingRows.Zip(RowWeights(sparse)))
        {
            weights[row] = weight;
        }

        var slopes = new double[scales.Length];
        for (var first = 0; first < slopes.Length; first += ColumnsPerRead)
        {
            _all.Buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
            _all.Store.Dots(first, weights, slopes.AsSpan(first, Math.Min(ColumnsPerRead, slopes.Length - first)), scratch);
        }

        Vectors.Multiply(slopes, scales);
        Vectors.Multiply(slopes, scales);
        return slopes;
    }

    public override double[] Centre(double[] sparse) => Thetas([sparse])[0][..TrainingCount];

    public override double[][] Thetas(IReadOnlyList<double[]> sparse)
    {
        var (kernel, places) = (_all.Kernel, _all.Kernel.Places);
        var weights = Buffers.Scratch.Resize(sparse.Count, kernel.Size).Clear();
        foreach (var (model, coefficients) in sparse.Index())
        {
            _all.Buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
            foreach (var (row, weight) in _all.TrainingRows.Zip(RowWeights(coefficients)))
            {
                weights[model, places[row]] = weight;
            }
        }

        double[][] thetas = [.. sparse.Select(_ => _all.NullTheta)];
        double[] products = new double[thetas.Length], entries = new double[kernel.Size];
        foreach (var (place, row) in _all.TrainingRows.Concat(_all.ScoredRows).Index())
        {
            kernel.ReadRow(places[row], entries);
            Vectors.Dots(weights.Values, weights.Stride, entries, products);
            for (var model = 0; model < products.Length; model++)
            {
                thetas[model][place] = products[model];
            }
        }

        foreach (var (theta, coefficients) in thetas.Zip(sparse))
        {
            Vectors.AddRows(Buffers.Columns.Values, Buffers.Columns.Stride, coefficients, theta.AsSpan(..^1));
        }

        return thetas;
    }

    /// <summary>A Gaussian response is stored less its mean.</summary>
    public override double MeanLink(double[] theta) => theta[^1] + _all.Data.Means[^1];

    public override double[] HeldOutLinks(double[] theta) => Array.ConvertAll(theta[TrainingCount..^1], link => link + MeanLink(theta));

    public override double BackgroundShare(double[] sparse, double[] theta)
    {
        double Squares(double[] links, double[] coefficients)
        {
            var deviations = new double[TrainingCount];
            Vectors.AddRows(Buffers.Columns.Values, Buffers.Columns.Stride, coefficients, links);
            _all.Deviations.Apply(links, deviations);
            return Vectors.SumOfSquares(deviations);
        }

        var shared = Squares(theta[..TrainingCount], Array.ConvertAll(sparse, value => -value));
        return shared / (shared + Squares(new double[TrainingCount], WithoutKept(sparse)));
    }

    private double[] RowWeights(double[] sparse)
    {
        var solved = new double[TrainingCount];
        Vectors.Dots(Buffers.Solved.Values, Buffers.Solved.Stride, WithResponse(sparse), solved);
        _factor.SolveUpper(solved);
        return _all.Deviations.ApplyTransposed(solved);
    }

    /// <summary>Reads some rows of one column after another, less their means over all rows, into one buffer.</summary>
    private sealed class ColumnReader(ColumnStore store, int[] rows)
    {
        private readonly Column _scratch = new();
        private readonly double[] _all = new double[store.Weights.Length];
        private readonly double[] _values = new double[rows.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double[] Read(int column)
        {
            store.ReadCentred(column, 0, _all, _scratch);
            for (var place = 0; place < rows.Length; place++)
            {
                _values[place] = _all[rows[place]];
            }

            return _values;
        }
    }
}
