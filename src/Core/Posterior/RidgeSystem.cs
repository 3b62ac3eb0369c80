using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Posterior;

/// <summary>The linear algebra of one CAVI cycle, on A = S + diag(precisions). It allocates nothing once it is built.</summary>
internal abstract class RidgeSystem(TrainingSet training)
{
    /// <summary>μ = A⁻¹c.</summary>
    public double[] Mean { get; } = new double[training.Groups.Columns];

    public double[] InverseDiagonal { get; } = new double[training.Groups.Columns];

    public double LogDeterminant { get; protected set; }

    /// <summary>n − μᵀc.</summary>
    public double Residual { get; protected set; }

    public static RidgeSystem For(TrainingSet training, Workspace workspace) => training is WideTrainingSet wide
        ? new WoodburySystem(wide, workspace)
        : new GramSystem((GramTrainingSet)training, workspace.Cholesky);

    /// <summary>Takes a prior precision for each column, and updates the properties.</summary>
    public abstract void Solve(double[] precisions);

    /// <summary>vᵀA⁻¹v for the last A solved, until something else uses the workspace's factorisation.</summary>
    public abstract double InverseForm(double[] vector);

    protected static void RequirePositive(bool isPositive)
    {
        if (!isPositive)
        {
            throw new InputException(
                "The posterior is singular to rounding: some columns are collinear and hardly penalised. "
                + "Remove redundant keep() terms, use a smaller --tau, or leave out --no-standardize.");
        }
    }
}

/// <summary>By a p × p factor: 2p³/3 flops a cycle.</summary>
internal sealed class GramSystem(GramTrainingSet set, Cholesky cholesky) : RidgeSystem(set)
{
    public override void Solve(double[] precisions)
    {
        RequirePositive(cholesky.TryFactor(set.Gram, precisions));
        set.Cross.CopyTo(Mean, 0);
        cholesky.Solve(Mean);
        cholesky.InverseDiagonal(InverseDiagonal);
        LogDeterminant = cholesky.LogDeterminant();
        Residual = Math.Max(0, set.Weight - Vectors.Dot(Mean, set.Cross));
    }

    public override double InverseForm(double[] vector)
    {
        double[] solved = [.. vector];
        cholesky.Solve(solved);
        return Vectors.Dot(vector, solved);
    }
}
