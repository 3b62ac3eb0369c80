using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// Factors A in single precision, which takes half the time and gives about six digits. Once the columns are too collinear for that,
/// or the signal too strong, it goes on in double precision.
/// </summary>
internal sealed class SingleSystem(GramForm form, Workspace workspace) : GramSystem(form, workspace)
{
    /// <summary>With fewer columns, little of a fit's time goes into its factors.</summary>
    public const int FewestColumns = 256;

    /// <summary>The relative error of a variance is about 1e-7 times its inflation by the other columns.</summary>
    private const double MostInflation = 50;

    /// <summary>Of Σ A_jj μ_j² / σ². The error of the mean, in posterior standard deviations, is about 1e-7 times its root.</summary>
    private const double MostSignal = 1e4;

    /// <summary>Of the same for each row. The relative error of σ² is about 1e-7 times it.</summary>
    private const double MostSignalPerRow = 10;

    private readonly double[] _variances = new double[form.Cross.Length];

    /// <summary>Whether single precision has served so far.</summary>
    public bool IsSingle { get; private set; } = true;

    public override double Solve(double[] precisions)
    {
        IsSingle = IsSingle && TryFactorise(Workspace.SingleFactor, Form.Matrix, precisions) && TryFindMean(precisions)
            && TryFindVariances(precisions);
        return IsSingle ? Factor.LogDeterminant() : base.Solve(precisions);
    }

    public override void SolveForVariances(double[] variances) => Solve(Array.ConvertAll(variances, variance => 1 / variance));

    public override void InverseDiagonal(double[] diagonal)
    {
        if (IsSingle)
        {
            _variances.CopyTo(diagonal, 0);
        }
        else
        {
            base.InverseDiagonal(diagonal);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFindMean(double[] precisions)
    {
        FindMean();
        double signal = 0;
        for (var column = 0; column < Mean.Length; column++)
        {
            signal += (Form.Squares[column] + precisions[column]) * Mean[column] * Mean[column];
        }

        return signal < Residual * Math.Min(MostSignal / Form.Weight, MostSignalPerRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFindVariances(double[] precisions)
    {
        Factor.InverseDiagonal(_variances);
        for (var column = 0; column < _variances.Length; column++)
        {
            // No inflation is below 1, unless the variance has underflowed.
            if (_variances[column] * (Form.Squares[column] + precisions[column]) is not (> 0.9999 and < MostInflation))
            {
                return false;
            }
        }

        return true;
    }
}
