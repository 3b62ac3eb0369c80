namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>A reusable factorisation A = LLᵀ, and what the posterior needs of A⁻¹.</summary>
internal abstract class Cholesky
{
    public static Cholesky Create(CorePool team) =>
        Lanes512.IsSupported ? new StripCholesky<Lanes512, double>(team)
        : Lanes256.IsSupported ? new StripCholesky<Lanes256, double>(team)
        : new StripCholesky<Twice<Lanes128>, double>(team);

    /// <summary>One that works in single precision: twice as fast, and right to seven digits at best.</summary>
    public static Cholesky CreateSingle(CorePool team) =>
        Lanes512.IsSupported ? new StripCholesky<Singles512, float>(team)
        : Lanes256.IsSupported ? new StripCholesky<Singles256, float>(team)
        : new StripCholesky<Singles128, float>(team);

    /// <summary>
    /// Factors A = <paramref name="symmetric"/> + diag(<paramref name="diagonal"/>), reading the upper triangle.
    /// False if A is not positive definite.
    /// </summary>
    public abstract bool TryFactor(DenseMatrix symmetric, ReadOnlySpan<double> diagonal);

    /// <summary>Returns log |A| for the matrix that was factored.</summary>
    public abstract double LogDeterminant();

    /// <summary>Replaces <paramref name="vector"/> by A⁻¹ times it.</summary>
    public void Solve(Span<double> vector) => Solve(vector, throughLower: true);

    /// <summary>Replaces <paramref name="vector"/> by L⁻ᵀ times it, which gives standard normals the covariance A⁻¹.</summary>
    public void SolveUpper(Span<double> vector) => Solve(vector, throughLower: false);

    /// <summary>The diagonal of A⁻¹, in p³/3 flops and with no second matrix.</summary>
    public abstract void InverseDiagonal(double[] diagonal);

    /// <summary>xᵀA⁻¹x for each row x.</summary>
    public abstract void InverseForms(DenseMatrix rows, double[] forms);

    /// <summary>
    /// target = L⁻¹Xᵀ for the rows X, or L⁻¹ itself without any. A <see cref="RankUpdate"/> by it adds XA⁻¹Xᵀ, or A⁻¹.
    /// </summary>
    public abstract void Whiten(DenseMatrix? rows, DenseMatrix target);

    protected abstract void Solve(Span<double> vector, bool throughLower);
}
