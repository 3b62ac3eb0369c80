using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>By a p × p factor of S + V⁻¹, whose inverse is G, where V is v for each column that is not kept.
/// It needs only a training set's quadratic, and so serves any storage.</summary>
internal sealed class GramBackground : Background
{
    /// <summary>Stands for a kept column's variance of 0, whose reciprocal could not be factored.</summary>
    private const double KeptVariance = 1e-40;

    private readonly TrainingSet _training;
    private readonly double[] _variances;
    private QuadraticForm _form;
    private DenseMatrix? _matrix;
    private double[] _ridge = [];

    /// <summary>The training set must have all columns of the dataset.</summary>
    public GramBackground(Dataset dataset, TrainingSet training, bool standardize, BackgroundBuffers buffers)
        : base(dataset, training.Split, standardize, buffers)
    {
        (_training, _form) = (training, training.Form);
        _variances = training.Groups.PerColumn<double>(
            [.. Enumerable.Range(0, training.Groups.Count).Select(group => training.Groups.IsKept(group) ? KeptVariance : 1)]);
    }

    public override double Rows => Expansion?.RowCount ?? _form.Weight;

    public override double Information => _form.Weight;

    public override double TotalSquares => Vectors.Dot(_form.Squares, _variances);

    public override LinkState? Link =>
        Expansion is { } link ? new(link.Coefficients, link.Deviance, link.Pearson, link.ToleranceDivisor) : null;

    public override IScorer Scorer => _training.Scorer;

    public override IExpansion? Expansion => _training.Expansion;

    public override bool LacksHeldOutEvents => _training.LacksHeldOutEvents;

    public override double[] NullTheta => Theta([]);

    protected override DenseMatrix Matrix => _matrix ??= (_form as GramForm)?.Matrix ?? WrittenOut();

    /// <summary>L⁻¹, where G = L⁻ᵀL⁻¹.</summary>
    private DenseMatrix Root => Buffers.Square;

    private int Size => _training.Groups.Columns;

    public override Reduction Reduce(int[] groups)
    {
        Factor();
        var (all, layout) = (_training.Scaling, _training.Groups);
        int[] members = [.. groups.Select(group => Array.BinarySearch(all.SourceGroups, group)).Where(member => member >= 0)];
        int[] places = [.. members.SelectMany(member => Enumerable.Range(layout.Start(member), layout.Size(member)))];
        return new Reduced(this, all.Part(members, places), places);
    }

    protected override void OnFactored(Cholesky factor)
    {
        factor.Whiten(null, Root);
        factor.Solve(_ridge = [.. _form.Cross]);
    }

    protected override double RelativeVariance(int place) => _variances[place];

    protected override double ResidualFreedom(Cholesky factor)
    {
        double[] diagonal = new double[Size], squares = new double[Size];
        for (var row = 0; row < Size; row++)
        {
            Vectors.Multiply(Root.Row(row), Root.Row(row), squares);
            Vectors.AddScaled(1, squares, diagonal);
        }

        return Vectors.Dot(diagonal, Precisions);
    }

    protected override double MoveTo(double[] centre)
    {
        Expansion!.MoveTo(centre);
        return Expansion.Deviance;
    }

    protected override void Expand(double drift) => (_form, _matrix) = (Expansion!.Expand(drift), null);

    protected override (double Slope, double Curvature) Derivatives(double[] step) =>
        (Vectors.Dot(step, Expansion!.Gradient), Square(step));

    private double Square(double[] coefficients)
    {
        var products = new double[Size];
        Vectors.Dots(Matrix.Values, Matrix.Stride, coefficients, products);
        return Vectors.Dot(coefficients, products);
    }

    private double[] Theta(double[] coefficients)
    {
        var theta = new double[Data.Groups.Columns + 2];
        _training.Scaling.Unscale(coefficients, theta);
        return theta;
    }

    /// <summary>A small training set of a design that is not wide as a whole has its quadratic by columns.</summary>
    private DenseMatrix WrittenOut()
    {
        var (matrix, block) = (Buffers.Gram.ResizeSquare(Size), _form.Block(0, Size));
        for (var row = 0; row < Size; row++)
        {
            block.AsSpan(row * Size, Size).CopyTo(matrix.Row(row));
        }

        return matrix;
    }

    /// <summary>With B = GS_W, the background is u = Gc − Bs, and XᵀC⁻¹X_W = V⁻¹B.</summary>
    private sealed class Reduced : Reduction
    {
        /// <summary>So many rows of L⁻¹ stay in the cache while they meet all of the working set.</summary>
        private const int Depth = 128;

        private readonly GramBackground _all;
        private readonly int[] _places;

        public Reduced(GramBackground all, Scaling columns, int[] places)
            : base(all, columns, Array.ConvertAll(places, place => all._form.Squares[place]))
        {
            (_all, _places) = (all, places);
            var (gram, solved, precisions) = (Buffers.Gram.ResizeSquare(Count + 1), Solve(), all.Precisions);
            for (var row = 0; row < Count; row++)
            {
                // B = I − GV⁻¹ would lose the digits of its diagonal where v is small.
                var images = solved.Row(row);
                var diagonal = Vectors.Dot(images, all.Matrix.Row(places[row]));
                foreach (ref var entry in images)
                {
                    entry *= -precisions[places[row]];
                }

                images[places[row]] = diagonal;
                for (var column = row; column < Count; column++)
                {
                    gram[row, column] = images[places[column]] * precisions[places[column]];
                }

                gram[row, Count] = all._ridge[places[row]] * precisions[places[row]];
            }

            var atZero = all.Expansion is { } link
                ? link.Deviance + Vectors.Dot(link.Coefficients, all._form.Cross) + Vectors.Dot(link.Coefficients, link.Gradient)
                : all._form.Weight;
            gram[Count, Count] = atZero - Vectors.Dot(all._ridge, all._form.Cross);
        }

        public override void Absorbed(DenseMatrix target)
        {
            var (solved, rows) = (Buffers.Solved, Buffers.Scratch.Resize(_all.Size, Count + 1));
            for (var row = 0; row < rows.Rows; row++)
            {
                var entries = rows.Row(row);
                for (var column = 0; column < Count; column++)
                {
                    entries[column] = solved[column, row];
                }

                entries[Count] = _all._ridge[row];
            }

            double[] scales = Array.ConvertAll(_all.Precisions, Math.Sqrt);
            _all.Buffers.Workspace.RankUpdate.Add(target.ResizeSquare(Count + 1).Clear(), rows, scales);
        }

        public override double[] BackgroundSlopes(double[] sparse)
        {
            var slopes = Background(sparse).Zip(_all._variances, (slope, variance) => variance == KeptVariance ? 0 : slope);
            return _all.Theta([.. slopes])[StoredRow.Columns];
        }

        public override double[] Centre(double[] sparse)
        {
            var total = Background(sparse);
            AddSparse(sparse, total);
            return total;
        }

        public override double[][] Thetas(IReadOnlyList<double[]> sparse) => [.. sparse.Select(Centre).Select(_all.Theta)];

        public override double MeanLink(double[] theta) => theta[StoredRow.Constant] + _all.Data.Means[^1];

        public override double BackgroundShare(double[] sparse, double[] theta)
        {
            double[] shared = Background(sparse), own = new double[_all.Size];
            AddSparse(WithoutKept(sparse), own);
            return _all.Square(shared) / (_all.Square(shared) + _all.Square(own));
        }

        private void AddSparse(double[] sparse, double[] coefficients)
        {
            foreach (var (place, value) in _places.Zip(sparse))
            {
                coefficients[place] += value;
            }
        }

        private double[] Background(double[] sparse)
        {
            double[] background = [.. _all._ridge];
            Vectors.AddRows(Buffers.Solved.Values, Buffers.Solved.Stride, Array.ConvertAll(sparse, value => -value), background);
            return background;
        }

        /// <summary>The working set's rows of G.</summary>
        private DenseMatrix Solve()
        {
            var (root, size) = (_all.Root, _all.Size);
            var (left, solved) = (Buffers.Columns.Resize(Count, size), Buffers.Solved.Resize(Count, size).Clear());
            for (var row = 0; row < size; row++)
            {
                var entries = root.Row(row);
                for (var column = 0; column < _places.Length; column++)
                {
                    left[column, row] = entries[_places[column]];
                }
            }

            int[] steps = [.. Enumerable.Range(0, size)];
            for (var first = 0; first < size; first += Depth)
            {
                _all.Buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
                MatrixProduct.Add(left.Values, left.Stride, steps.AsSpan(first, Math.Min(Depth, size - first)), root, first, solved);
            }

            return solved;
        }
    }
}
