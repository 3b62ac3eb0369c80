using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>By a p × p factor: p³/3 flops to solve, and as many for the diagonal of A⁻¹.</summary>
internal class GramSystem(GramForm form, Workspace workspace) : RidgeSystem(form, workspace)
{
    private readonly double[] _scratch = new double[form.Cross.Length];

    protected GramForm Form => form;

    public override double Solve(double[] precisions)
    {
        Regress(precisions);
        return Factor.LogDeterminant();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveForVariances(double[] variances)
    {
        for (var column = 0; column < variances.Length; column++)
        {
            _scratch[column] = 1 / variances[column];
        }

        Regress(_scratch);
    }

    public override void InverseDiagonal(double[] diagonal) => Factor.InverseDiagonal(diagonal);

    public override double InverseForm(double[] vector)
    {
        vector.CopyTo(_scratch, 0);
        Factor.Solve(_scratch);
        return Vectors.Dot(vector, _scratch);
    }

    public override void AddInverse(double factor, DenseMatrix sum)
    {
        Factor.Whiten(null, Whitened);
        Array.Fill(_scratch, Math.Sqrt(factor));
        Workspace.RankUpdate.Add(sum, Whitened, _scratch);
    }

    public override void DrawDeviation(Variates variates, double[] deviation)
    {
        variates.FillNormal(deviation);
        Factor.SolveUpper(deviation);
    }

    /// <summary>With the factor as it is.</summary>
    protected void FindMean()
    {
        form.Cross.CopyTo(Mean, 0);
        Factor.Solve(Mean);
        Residual = Math.Max(0, form.Weight - Vectors.Dot(Mean, form.Cross));
    }

    private void Regress(double[] precisions)
    {
        Factorise(form.Matrix, precisions);
        FindMean();
    }
}
