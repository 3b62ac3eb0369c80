using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Forms.Wide;

/// <summary>
/// By an n × n factor of K = I + XDXᵀ: n²p flops to solve, and as many for the diagonal of A⁻¹.
/// A⁻¹ = D − DXᵀK⁻¹XD, μ = DXᵀK⁻¹y and |A| = |K| / |D|.
/// </summary>
internal sealed class WoodburySystem(WideForm form, Workspace workspace) : RidgeSystem(form, workspace)
{
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, form.Response.Length)];
    private readonly double[] _dual = new double[form.Response.Length];
    private readonly double[] _precisions = new double[form.Cross.Length];
    private readonly double[] _deviations = new double[form.Cross.Length];
    private readonly double[] _scratch = new double[form.Cross.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Solve(double[] precisions)
    {
        double logPrecisions = 0;
        for (var column = 0; column < precisions.Length; column++)
        {
            (_precisions[column], _deviations[column]) = (precisions[column], 1 / Math.Sqrt(precisions[column]));
            logPrecisions += Math.Log(precisions[column]);
        }

        SolveDual();
        for (var column = 0; column < precisions.Length; column++)
        {
            Mean[column] /= precisions[column];
        }

        return Factor.LogDeterminant() + logPrecisions;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveForVariances(double[] variances)
    {
        for (var column = 0; column < variances.Length; column++)
        {
            (_precisions[column], _deviations[column]) = (1 / variances[column], Math.Sqrt(variances[column]));
        }

        SolveDual();
        TimesVariances(Mean);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void InverseDiagonal(double[] diagonal)
    {
        Factor.InverseForms(form.Columns, diagonal);
        for (var column = 0; column < diagonal.Length; column++)
        {
            // No variance is below that of the column alone, whatever the subtraction has lost.
            var precision = _precisions[column];
            diagonal[column] = Math.Max((1 - (diagonal[column] / precision)) / precision, 1 / (form.Squares[column] + precision));
        }
    }

    public override double InverseForm(double[] vector)
    {
        double[] scaled = [.. vector.Zip(_deviations, (value, deviation) => value * deviation * deviation)];
        var image = new double[_dual.Length];
        form.UpdateResidual(image, 0, scaled);
        image.CopyTo(_dual, 0);
        Factor.Solve(_dual);
        return Vectors.Dot(vector, scaled) - Vectors.Dot(image, _dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddInverse(double factor, DenseMatrix sum)
    {
        for (var column = 0; column < _deviations.Length; column++)
        {
            var variance = _deviations[column] * _deviations[column];
            sum[column, column] += factor * variance;
            _scratch[column] = Math.Sqrt(factor) * variance;
        }

        Factor.Whiten(form.Columns, Whitened);
        for (var row = 0; row < Whitened.Rows; row++)
        {
            Vectors.Multiply(Whitened.Row(row), _scratch);
        }

        Workspace.RankUpdate.Subtract(sum, Whitened);
    }

    /// <summary>As Bhattacharya, Chakraborty and Mallick draw it: u − DXᵀK⁻¹(Xu + e), with u ~ N(0, D) and e ~ N(0, I).</summary>
    public override void DrawDeviation(Variates variates, double[] deviation)
    {
        variates.FillNormal(deviation);
        Vectors.Multiply(deviation, _deviations);
        variates.FillNormal(_dual);
        form.UpdateResidual(_dual, 0, deviation);
        Factor.Solve(_dual);
        form.Gradient(_dual, 0, _scratch);
        TimesVariances(_scratch);
        Vectors.AddScaled(-1, _scratch, deviation);
    }

    /// <summary>Factors K, and leaves XᵀK⁻¹y in the mean.</summary>
    private void SolveDual()
    {
        var kernel = Workspace.Square.ResizeSquare(_ones.Length).Clear();
        Workspace.RankUpdate.Add(kernel, form.Columns, _deviations);
        Factorise(kernel, _ones);
        form.Response.CopyTo(_dual, 0);
        Factor.Solve(_dual);
        form.Gradient(_dual, 0, Mean);
        Residual = Vectors.Dot(form.Response, _dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TimesVariances(double[] values)
    {
        for (var column = 0; column < values.Length; column++)
        {
            values[column] *= _deviations[column] * _deviations[column];
        }
    }
}
