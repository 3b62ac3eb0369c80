using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// A training set under β = s + u, with the background u ~ N(0, σ²v · I) on every column that is not kept.
/// Integrating u out of the likelihood's
/// quadratic gives the noise the covariance C = I + vXXᵀ, and leaves a quadratic in s.
/// </summary>
internal abstract class Background(Dataset dataset, Split split, bool standardize, BackgroundBuffers buffers)
{
    private const int MostHalvings = 40;

    /// <summary>A step may lose this share of the fall that the quadratic promises.</summary>
    private const double Shortfall = 0.75;

    private double _factoredVariance = double.NaN;
    private double? _freedom;

    public DatasetHeader Data => dataset.Header;

    public Split Split => split;

    public bool IsStandardized => standardize;

    public BackgroundBuffers Buffers => buffers;

    /// <summary>v.</summary>
    public double Variance { get; set; }

    /// <summary>The training rows, by their weight where the noise is estimated.</summary>
    public abstract double Rows { get; }

    /// <summary>As <see cref="QuadraticForm.Weight"/>.</summary>
    public abstract double Information { get; }

    /// <summary>tr XᵀX, over the background's columns.</summary>
    public abstract double TotalSquares { get; }

    /// <summary>The likelihood where the quadratic was last taken. Null for a Gaussian response, whose quadratic is exact.</summary>
    public abstract LinkState? Link { get; }

    /// <summary>Takes the θ of <see cref="Reduction.Thetas"/>.</summary>
    public abstract IScorer Scorer { get; }

    /// <summary>Where the likelihood has coefficients of its own, and so can be summed over blocks.</summary>
    public virtual IExpansion? Expansion => null;

    public abstract bool LacksHeldOutEvents { get; }

    /// <summary>That of the model without columns.</summary>
    public abstract double[] NullTheta { get; }

    /// <summary>tr(I − C⁻¹): the background's effective number of coefficients, if it were alone.</summary>
    public double Freedom
    {
        get
        {
            var factor = Factor();
            return _freedom ??= Math.Max(0, Matrix.Rows - ResidualFreedom(factor));
        }
    }

    /// <summary>It is log |C|.</summary>
    public double LogDeterminant => Factor().LogDeterminant() - Precisions.Sum(Elementary.Log);

    /// <summary>What was added to the diagonal of <see cref="Matrix"/>, as of the last factor.</summary>
    protected double[] Precisions { get; private set; } = [];

    /// <summary>XᵀX or XXᵀ, whose upper triangle is factored with 1/v on its diagonal.</summary>
    protected abstract DenseMatrix Matrix { get; }

    /// <summary>Whether it factors a kernel of the rows, which must then be fewer than the columns.</summary>
    public static bool UsesKernel(DatasetStorage storage, double rows, double columns) =>
        storage == DatasetStorage.Columns && columns > rows;

    /// <param name="groups">As the design numbers them, in ascending order. Those that are constant here are left out.</param>
    public abstract Reduction Reduce(int[] groups);

    /// <summary>Takes the quadratic anew about a <see cref="LinkState.Centre"/>.</summary>
    /// <param name="centre">Null for a Gaussian response, which needs nothing.</param>
    public void ExpandAt(double[]? centre)
    {
        if (centre is not null)
        {
            MoveTo(centre);
            Expand(drift: 0);
            _factoredVariance = double.NaN;
        }
    }

    /// <summary>
    /// Takes a Newton step towards a model, halved until the likelihood bears the quadratic out. False if the step is so short, in
    /// squared standard deviations, that the quadratic stays as it is.
    /// </summary>
    public bool StepTo(double[] target, double shortest, double drift)
    {
        var (from, before) = (Link!.Centre, Link.Deviance);
        double[] step = [.. target.Zip(from, (end, start) => end - start)];
        var (slope, curvature) = Derivatives(step);
        if (!(curvature > shortest))
        {
            return false;
        }

        var share = 1.0;
        for (var halvings = 0; halvings < MostHalvings; halvings++, share /= 2)
        {
            double[] point = [.. from];
            Vectors.AddScaled(share, step, point);
            var excess = MoveTo(point) - before + (share * ((2 * slope) - (share * curvature)));
            if (excess <= (Shortfall * share * (2 - share) * curvature) + (1e-12 * Math.Abs(before)))
            {
                Expand(halvings > 0 ? 0 : drift);
                _factoredVariance = double.NaN;
                return true;
            }
        }

        MoveTo(from);
        return false;
    }

    /// <summary>Of <see cref="Matrix"/> + I/v, which is made only when either has changed.</summary>
    protected Cholesky Factor()
    {
        if (_factoredVariance != Variance)
        {
            buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
            Precisions = [.. Enumerable.Range(0, Matrix.Rows).Select(place => 1 / (Variance * RelativeVariance(place)))];
            RidgeSystem.RequirePositive(buffers.Factor.TryFactor(Matrix, Precisions));
            (_factoredVariance, _freedom) = (Variance, null);
            OnFactored(buffers.Factor);
        }

        return buffers.Factor;
    }

    protected virtual void OnFactored(Cholesky factor)
    {
    }

    /// <summary>The variance at one place of <see cref="Matrix"/>, over v.</summary>
    protected virtual double RelativeVariance(int place) => 1;

    /// <summary>The trace of the factored matrix's inverse times <see cref="Precisions"/>.</summary>
    protected abstract double ResidualFreedom(Cholesky factor);

    /// <summary>Returns the deviance there.</summary>
    protected abstract double MoveTo(double[] centre);

    protected abstract void Expand(double drift);

    /// <summary>ℓ′ and −ℓ″ along a step from the centre.</summary>
    protected abstract (double Slope, double Curvature) Derivatives(double[] step);
}

/// <summary>A likelihood with a link, at the centre of its quadratic.</summary>
/// <param name="Centre">The coefficients of all columns, or under a kernel the training rows' links.</param>
/// <param name="Deviance">There.</param>
/// <param name="Pearson">As <see cref="Likelihood.Pearson"/>.</param>
/// <param name="ToleranceDivisor">As <see cref="Likelihood.ToleranceDivisor"/>.</param>
internal sealed record LinkState(double[] Centre, double Deviance, double? Pearson, double ToleranceDivisor);
