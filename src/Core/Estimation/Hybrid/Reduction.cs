using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// The quadratic in the coefficients s of a working set W, once the background is integrated out, and the way back from an s to
/// the whole model. It lasts until its background changes, or makes another.
/// </summary>
internal abstract class Reduction(Background background, Scaling columns, double[] squares)
{
    /// <summary>Keeps the factors finite where the background absorbs a group or the response to within rounding.</summary>
    private const double LeastShare = 1e-14;

    private readonly Reusable<ReductionBuffers>.Lease _buffers = background.Buffers.Reduction.Take();

    /// <summary>The working set, with its numbers in the design.</summary>
    public Scaling Columns => columns;

    /// <summary>What <see cref="ToTrainingSet"/> multiplied each column by.</summary>
    public double[] Stretches { get; private set; } = [];

    /// <summary>What it multiplied the response by.</summary>
    public double ResponseStretch { get; private set; } = 1;

    protected int Count => columns.Groups.Columns;

    /// <summary>Its Gram is the upper triangle of [X_W y]ᵀC⁻¹[X_W y]. With a link, it ends in the penalised deviance at s = 0.</summary>
    protected ReductionBuffers Buffers => _buffers.Value;

    /// <summary>
    /// The background takes information from every column, and variance from the response. Each group and the response are stretched
    /// back to their former size, so that the horseshoe and the path see a standardised training set.
    /// </summary>
    /// <param name="noisePrecision">With a link: 1 over the dispersion.</param>
    /// <param name="dampings">For each group, the multiple of its own information that is added to its precision.</param>
    public TrainingSet ToTrainingSet(double noisePrecision, double[]? dampings = null)
    {
        var (gram, groups, lease) = (Buffers.Gram, columns.Groups, background.Buffers.Form.Take());
        Stretches = groups.PerColumn<double>([.. Enumerable.Range(0, groups.Count).Select(group =>
        {
            var members = Enumerable.Range(groups.Start(group), groups.Size(group));
            var (before, left) = (members.Sum(column => squares[column]), members.Sum(column => gram[column, column]));
            return before > 0 ? Math.Sqrt(before / Math.Max(left, LeastShare * before)) : 1;
        })]);
        var (link, n) = (background.Link, background.Information);
        ResponseStretch = link is null && gram[Count, Count] > 0 ? Math.Sqrt(n / gram[Count, Count]) : 1;
        var (matrix, cross) = (lease.Value.ResizeSquare(Count), new double[Count]);
        for (var row = 0; row < Count; row++)
        {
            matrix.UpperRow(row).Clear();
            Vectors.AddScaled(Stretches[row], gram.UpperRow(row)[..^1], matrix.UpperRow(row));
            Vectors.Multiply(matrix.UpperRow(row), Stretches.AsSpan(row));
            cross[row] = gram[row, Count] * Stretches[row] * ResponseStretch;
        }

        foreach (var (column, damping) in groups.PerColumn(dampings ?? []).Index())
        {
            matrix[column, column] *= 1 + damping;
        }

        matrix.Mirror();
        return new(background.Split, columns, new GramForm(n, cross, lease), background.Scorer)
        {
            Noise = link is null ? null : new(noisePrecision, gram[Count, Count], link.ToleranceDivisor),
            LacksHeldOutEvents = background.LacksHeldOutEvents,
        };
    }

    /// <summary>The s of some coefficients on that training set.</summary>
    public double[] Unstretch(double[] coefficients) =>
        [.. coefficients.Zip(Stretches, (coefficient, stretch) => coefficient * stretch / ResponseStretch)];

    /// <summary>In the data's units, for each column of the design.</summary>
    public double[] SparseSlopes(double[] sparse)
    {
        var theta = new double[background.Data.Groups.Columns + 2];
        columns.Unscale(sparse, theta);
        return theta[StoredRow.Columns];
    }

    /// <summary>rᵀC⁻¹r for r = y − X_W s: the residuals' squares, and ‖u‖²/v.</summary>
    public double PenalisedSquares(double[] sparse) => Form(Buffers.Gram, sparse);

    /// <summary>The t with r = [X_W y]t, as the last argument of <see cref="Form"/> is turned.</summary>
    public static double[] WithResponse(double[] sparse) => [.. sparse.Select(value => -value), 1];

    /// <summary>tᵀMt for the upper triangle of a matrix M over the working set and the response.</summary>
    public static double Form(DenseMatrix matrix, double[] sparse)
    {
        var (t, sum) = (WithResponse(sparse), 0.0);
        for (var row = 0; row < t.Length; row++)
        {
            sum += t[row] * ((2 * Vectors.Dot(matrix.UpperRow(row), t.AsSpan(row))) - (t[row] * matrix[row, row]));
        }

        return sum;
    }

    /// <summary>Writes the upper triangle of v[X_W y]ᵀC⁻¹XXᵀC⁻¹[X_W y], whose <see cref="Form"/> is ‖u‖²/v.</summary>
    public abstract void Absorbed(DenseMatrix target);

    /// <summary>The posterior mean of u given s, in the data's units, for each column of the design.</summary>
    public abstract double[] BackgroundSlopes(double[] sparse);

    /// <summary>The whole model of an s, as a <see cref="LinkState.Centre"/>.</summary>
    public abstract double[] Centre(double[] sparse);

    /// <summary>The whole model of each s, as <see cref="Background.Scorer"/> takes it.</summary>
    public abstract double[][] Thetas(IReadOnlyList<double[]> sparse);

    /// <summary>Of a θ that has been scored: the link of the dataset's average row.</summary>
    public abstract double MeanLink(double[] theta);

    /// <summary>Of a θ that has been scored: the held-out rows' links, where those are at hand and the slopes are not.</summary>
    public virtual double[]? HeldOutLinks(double[] theta) => null;

    /// <summary>var(Xu) / (var(Xu) + var(Xs)) on the training rows, as the quadratic weights them, without the kept part of s.</summary>
    public abstract double BackgroundShare(double[] sparse, double[] theta);

    protected double[] WithoutKept(double[] sparse)
    {
        double[] others = [.. sparse];
        foreach (var group in columns.Groups.Kept)
        {
            columns.Groups.Part<double>(others, group).Clear();
        }

        return others;
    }
}
