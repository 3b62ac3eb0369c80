using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Posterior;

namespace VgpencrCluster.Core.Sampling;

/// <summary>All coefficients at once, given prior variances σ²D: β ~ N(A⁻¹c, σ²A⁻¹) with A = S + D⁻¹.</summary>
internal abstract class GaussianBlock(TrainingSet training)
{
    /// <summary>A⁻¹c.</summary>
    public double[] Mean { get; } = new double[training.Groups.Columns];

    /// <summary>yᵀy − cᵀA⁻¹c, which is all that σ² depends on once β is integrated out.</summary>
    public double Residual { get; protected set; }

    protected DenseMatrix Whitened { get; } = new();

    public static GaussianBlock For(TrainingSet training, Workspace workspace) => training is WideTrainingSet wide
        ? new WideGaussianBlock(wide, workspace)
        : new GramGaussianBlock((GramTrainingSet)training, workspace);

    public static void RequirePositive(bool isPositive)
    {
        if (!isPositive)
        {
            throw new InputException(
                "The sampled posterior is singular to rounding: some columns are collinear and hardly penalised. "
                + "Remove redundant keep() terms, or leave out --no-standardize.");
        }
    }

    /// <summary>Takes the diagonal of D, and updates the properties.</summary>
    public abstract void Condition(double[] variances);

    /// <summary>A draw from N(0, A⁻¹).</summary>
    public abstract void DrawDeviation(Variates variates, double[] deviation);

    /// <summary>Adds <paramref name="factor"/> × A⁻¹ to an upper triangle.</summary>
    public abstract void AddInverse(double factor, DenseMatrix sum);
}

/// <summary>By a p × p factor: p³/3 flops a sweep.</summary>
internal sealed class GramGaussianBlock(GramTrainingSet set, Workspace workspace) : GaussianBlock(set)
{
    private readonly double[] _scratch = new double[set.Groups.Columns];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Condition(double[] variances)
    {
        for (var column = 0; column < variances.Length; column++)
        {
            _scratch[column] = 1 / variances[column];
        }

        RequirePositive(workspace.Cholesky.TryFactor(set.Gram, _scratch));
        set.Cross.CopyTo(Mean, 0);
        workspace.Cholesky.Solve(Mean);
        Residual = Math.Max(0, set.Weight - Vectors.Dot(Mean, set.Cross));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DrawDeviation(Variates variates, double[] deviation)
    {
        foreach (ref var value in deviation.AsSpan())
        {
            value = variates.Normal();
        }

        workspace.Cholesky.SolveUpper(deviation);
    }

    public override void AddInverse(double factor, DenseMatrix sum)
    {
        workspace.Cholesky.Whiten(null, Whitened);
        Array.Fill(_scratch, Math.Sqrt(factor));
        workspace.RankUpdate.Add(sum, Whitened, _scratch);
    }
}

/// <summary>
/// By an n × n factor of K = I + XDXᵀ, as Bhattacharya, Chakraborty and Mallick draw it: n²p flops a sweep.
/// With u ~ N(0, D) and e ~ N(0, I), u − DXᵀK⁻¹(Xu + e) has the covariance A⁻¹ = D − DXᵀK⁻¹XD.
/// </summary>
internal sealed class WideGaussianBlock(WideTrainingSet set, Workspace workspace) : GaussianBlock(set)
{
    private readonly DualKernel _kernel = new(set, workspace);
    private readonly double[] _correction = new double[set.Groups.Columns];
    private readonly double[] _dual = new double[set.Response.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Condition(double[] variances)
    {
        for (var column = 0; column < variances.Length; column++)
        {
            _kernel.Deviations[column] = Math.Sqrt(variances[column]);
        }

        RequirePositive(_kernel.TryFactor());
        set.Response.CopyTo(_dual, 0);
        Regress(Mean);
        Residual = Vectors.Dot(set.Response, _dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DrawDeviation(Variates variates, double[] deviation)
    {
        for (var column = 0; column < deviation.Length; column++)
        {
            deviation[column] = _kernel.Deviations[column] * variates.Normal();
        }

        foreach (ref var value in _dual.AsSpan())
        {
            value = variates.Normal();
        }

        Vectors.AddRows(set.Columns.Values, set.Columns.Stride, deviation, _dual);
        Regress(_correction);
        Vectors.AddScaled(-1, _correction, deviation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddInverse(double factor, DenseMatrix sum)
    {
        for (var column = 0; column < _kernel.Deviations.Length; column++)
        {
            var variance = _kernel.Deviations[column] * _kernel.Deviations[column];
            sum[column, column] += factor * variance;
            _correction[column] = Math.Sqrt(factor) * variance;
        }

        workspace.Cholesky.Whiten(set.Columns, Whitened);
        for (var row = 0; row < Whitened.Rows; row++)
        {
            var values = Whitened.Row(row);
            for (var column = 0; column < values.Length; column++)
            {
                values[column] *= _correction[column];
            }
        }

        workspace.RankUpdate.Subtract(sum, Whitened);
    }

    /// <summary>Replaces the dual vector v by K⁻¹v, and writes DXᵀK⁻¹v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Regress(double[] coefficients)
    {
        _kernel.Solve(_dual, coefficients);
        for (var column = 0; column < coefficients.Length; column++)
        {
            coefficients[column] *= _kernel.Deviations[column] * _kernel.Deviations[column];
        }
    }
}
