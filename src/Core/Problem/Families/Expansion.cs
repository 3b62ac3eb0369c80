using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Forms.Wide;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>The exact likelihood of a training set. A move takes one pass over its rows, and an expansion another.</summary>
internal sealed class Expansion(Likelihood likelihood, RowBatches rows, IRowProducts products, Scaling scaling, Workspace workspace)
    : IExpansion
{
    /// <summary>As a share of the information. It is far below the ridge by which a refit tells that a coefficient is unknown.</summary>
    private const double LeastCurvature = 1e-15;

    private readonly double[] _theta = new double[rows.Width];
    private readonly RowDeviations _deviations = likelihood.NewDeviations();
    private readonly Reusable<DenseMatrix>.Lease _matrix = workspace.Training.Take();
    private double[]? _summedScales;
    private DisjointColumns[] _disjoint = [];

    public Likelihood Likelihood => likelihood;

    public RowBatches Rows => rows;

    /// <summary>As the dataset numbers them.</summary>
    public required int[] RowNumbers { get; init; }

    public Scaling Scaling => scaling;

    /// <summary>The same rows, in their cheapest form.</summary>
    public IRowProducts Products => products;

    public int RowCount => rows.Count;

    public bool IsQuadratic => false;

    public double ToleranceDivisor => likelihood.ToleranceDivisor;

    public double WeightScale => likelihood.Outcomes.WeightScale;

    public double? Pearson => likelihood.Pearson(Links);

    public double[] Theta => [.. _theta[..StoredRow.Constant], _theta[StoredRow.Constant] + Intercept];

    public double[] Coefficients { get; private set; } = [];

    /// <summary>Coefficients that count in the links beside those, as offsets do. A profile likelihood holds one so.</summary>
    public double[]? Fixed { get; set; }

    public double Deviance { get; private set; }

    /// <summary>The link of a row at the training set's means.</summary>
    public double Intercept { get; private set; }

    public double[] Links { get; } = new double[rows.Count];

    /// <summary>∂ℓ/∂η, as of the last expansion.</summary>
    public double[] Residuals { get; } = new double[rows.Count];

    public double[] Gradient { get; } = new double[scaling.Groups.Columns];

    /// <summary>n times the noise's variance, which is the family's own unless Pearson's χ² shows more.</summary>
    public double NoiseSquares => Math.Max(rows.Count, Pearson ?? 0);

    public bool IsExact { get; private set; }

    /// <summary>A column that varies within no stratum or risk set has only rounding for its curvature, and paths divide by that.</summary>
    private double CurvatureFloor => likelihood.Outcomes.HasStrataOrStarts ? LeastCurvature * likelihood.Information : 0;

    /// <param name="likelihood">Of the rows.</param>
    /// <param name="matrix">The columns.</param>
    /// <param name="rows">In the likelihood's order.</param>
    /// <param name="standardize">Whether the columns are scaled.</param>
    /// <param name="workspace">The slot's buffers.</param>
    /// <param name="includes">Which of the matrix's groups are in the model; null for all.</param>
    public static Expansion Of(
        Likelihood likelihood, DesignMatrix matrix, int[] rows, bool standardize, Workspace workspace, Func<int, bool>? includes = null)
    {
        var batches = new RowBatches(matrix, rows, workspace.Rows.Take(), workspace);
        var products = (IRowProducts?)SparseRows.TryOf(matrix, rows, workspace, includes) ?? batches;
        var scaling = Scaling.OfLink(matrix.Dataset.Header, products.Marginals(likelihood.Outcomes.Weights), standardize, includes);
        return new Expansion(likelihood, batches, products, scaling, workspace) { RowNumbers = rows };
    }

    public void MoveTo(double[] coefficients)
    {
        Garbage.OfWork.CollectIfPiledUp();
        Coefficients = coefficients;
        scaling.Unscale(Fixed is null ? coefficients : [.. coefficients.Zip(Fixed, (free, held) => free + held)], _theta);
        _theta[StoredRow.Response] = 0;
        Array.Clear(Links);
        if (_theta.AsSpan().ContainsAnyExcept(0))
        {
            products.Multiply([_theta], [Links]);
        }

        likelihood.AddOffsets(Links);
        Intercept = likelihood.FitIntercept(Links);
        Deviance = likelihood.Deviance(Links);
    }

    public QuadraticForm Expand(double drift = 0)
    {
        likelihood.Differentiate(Links, Residuals, _deviations);
        var isWide = WideForm.Suits(rows.Count, Gradient.Length);
        var change = _summedScales is null ? double.PositiveInfinity : Drift(_summedScales, _deviations.RoughScales);
        var sums = change > (isWide ? 0 : drift);
        IsExact = sums || change == 0;
        if (sums)
        {
            _summedScales = [.. _deviations.RoughScales];
            SumCurvature(isWide);
        }

        var gradient = products.Sum([Residuals])[0];
        for (var column = 0; column < Gradient.Length; column++)
        {
            Gradient[column] = gradient[scaling.SourceColumns[column]] * scaling.Multipliers[column];
        }

        return isWide ? ToWideForm() : ToGramForm();
    }

    /// <summary>Takes a pass, and holds two matrices of all the rows.</summary>
    public RowTerms RowTerms()
    {
        likelihood.Differentiate(Links, Residuals, _deviations);
        DenseMatrix NewMatrix() => new DenseMatrix().Resize(rows.Count, Gradient.Length).Clear();
        var terms = new RowTerms(NewMatrix(), NewMatrix(), [.. _deviations.RowCurvatures]);
        foreach (var (batch, first) in rows.Pass())
        {
            for (var row = 0; row < batch.Rows; row++)
            {
                Span<double> source = batch.Row(row), target = terms.Roots.Row(first + row);
                for (var column = 0; column < target.Length; column++)
                {
                    target[column] = source[scaling.SourceColumns[column]] * scaling.Multipliers[column];
                }
            }
        }

        likelihood.Complete(terms, Residuals);
        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Drift(double[] before, double[] now)
    {
        double change = 0, size = 0;
        for (var row = 0; row < now.Length; row++)
        {
            change += Math.Abs((now[row] * now[row]) - (before[row] * before[row]));
            size += now[row] * now[row];
        }

        return change == 0 ? 0 : change / size;
    }

    private void SumCurvature(bool isWide)
    {
        if (isWide)
        {
            _matrix.Value.Resize(Gradient.Length, rows.Count);
            _deviations.Write(rows, scaling.SourceColumns, workspace.Batch, Transpose);
        }
        else if ((products is SparseRows || rows.ReadsChunks) && likelihood.HasIndependentRows)
        {
            products.Moments(_deviations.RowCurvatures, workspace.Square);
            scaling.Centre(workspace.Square, _matrix.Value);
            _disjoint = (products as SparseRows)?.Disjoint(_deviations.RowCurvatures, scaling) ?? [];
        }
        else
        {
            _matrix.Value.ResizeSquare(Gradient.Length).Clear();
            if (_deviations.Hazards is { } hazards)
            {
                RiskSetSweep.AddCurvature(hazards, rows, scaling, _matrix.Value, workspace);
            }
            else
            {
                _deviations.Write(rows, scaling.SourceColumns, workspace.Batch, AddProducts);
            }

            for (var column = 0; column < Gradient.Length; column++)
            {
                _matrix.Value[column, column] = Math.Max(CurvatureFloor, _matrix.Value[column, column]);
            }

            _matrix.Value.Mirror();
        }
    }

    private void AddProducts(DenseMatrix deviations, int first)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        for (var row = 0; row < deviations.Rows; row++)
        {
            Vectors.Multiply(deviations.Row(row), scaling.Multipliers);
        }

        workspace.RankUpdate.Add(_matrix.Value, deviations, _deviations.Scales.AsSpan(first));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(DenseMatrix deviations, int first)
    {
        var (columns, stride) = (_matrix.Value, deviations.Stride);
        var values = deviations.Values;
        for (var from = 0; from < deviations.Rows; from += AlignedBuffer.Line)
        {
            var scales = _deviations.Scales.AsSpan(first + from, Math.Min(AlignedBuffer.Line, deviations.Rows - from));
            for (var column = 0; column < deviations.Columns; column++)
            {
                var target = columns.Row(column).Slice(first + from, scales.Length);
                for (var row = 0; row < scales.Length; row++)
                {
                    target[row] = values[((from + row) * stride) + column] * scales[row] * scaling.Multipliers[column];
                }
            }
        }
    }

    private GramForm ToGramForm()
    {
        var (matrix, cross) = (_matrix.Value, new double[Gradient.Length]);
        Vectors.Dots(matrix.Values, matrix.Stride, Coefficients, cross);
        Vectors.AddScaled(1, Gradient, cross);
        return new GramForm(likelihood.Information, cross, _matrix) { Disjoint = _disjoint };
    }

    private WideForm ToWideForm()
    {
        var (columns, response, cross) = (_matrix.Value, _deviations.WorkingResiduals(Residuals), new double[Gradient.Length]);
        Vectors.AddRows(columns.Values, columns.Stride, Coefficients, response);
        Vectors.Dots(columns.Values, columns.Stride, response, cross);
        double[] squares = [.. cross.Select((_, column) =>
            Math.Max(CurvatureFloor, Vectors.Dot(columns.Row(column), columns.Row(column))))];
        return new WideForm(likelihood.Information, cross, squares, _matrix, response);
    }
}
