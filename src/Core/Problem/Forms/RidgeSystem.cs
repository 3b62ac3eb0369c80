using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// A = S + D⁻¹ for a diagonal D of prior variances, and the normal N(A⁻¹c, A⁻¹). A cycle of CAVI or a sweep of a sampler
/// solves it for a new D, and allocates nothing.
/// </summary>
internal abstract class RidgeSystem(QuadraticForm form, Workspace workspace)
{
    private Reusable<Cholesky>.Lease _factor;

    /// <summary>μ = A⁻¹c.</summary>
    public double[] Mean { get; } = new double[form.Cross.Length];

    /// <summary>n − μᵀc, which is all that σ² depends on once β is integrated out.</summary>
    public double Residual { get; protected set; }

    protected Workspace Workspace => workspace;

    protected Cholesky Factor => _factor.Value;

    protected DenseMatrix Whitened { get; } = new();

    public static void RequirePositive(bool isPositive)
    {
        if (!isPositive)
        {
            throw new InputException(Code.SingularPosterior,
                $"The posterior is singular to rounding: some columns are collinear and hardly penalised. "
                + $"Remove redundant terms from {UserOption.Keep}, use a smaller {UserOption.Tau}, or leave out "
                + $"{UserOption.NoStandardize}.");
        }
    }

    /// <summary>Takes the diagonal of D⁻¹, and returns log |A|.</summary>
    public abstract double Solve(double[] precisions);

    /// <summary>Takes the diagonal of D.</summary>
    public abstract void SolveForVariances(double[] variances);

    public abstract void InverseDiagonal(double[] diagonal);

    /// <summary>Returns vᵀA⁻¹v for a vector v.</summary>
    public abstract double InverseForm(double[] vector);

    /// <summary>Adds <paramref name="factor"/> × A⁻¹ to an upper triangle.</summary>
    public abstract void AddInverse(double factor, DenseMatrix sum);

    /// <summary>A draw from N(0, A⁻¹).</summary>
    public abstract void DrawDeviation(Variates variates, double[] deviation);

    protected void Factorise(DenseMatrix symmetric, double[] diagonal) =>
        RequirePositive(TryFactorise(workspace.Factor, symmetric, diagonal));

    protected bool TryFactorise(Reusable<Cholesky> factor, DenseMatrix symmetric, double[] diagonal)
    {
        _factor = factor.Take();
        return Factor.TryFactor(symmetric, diagonal);
    }
}
