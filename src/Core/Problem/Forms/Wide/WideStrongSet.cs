using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Wide;

/// <summary>Works on the columns themselves, so that no p × p matrix exists. An iterate's image is Xβ.</summary>
internal sealed class WideStrongSet(WideForm form, Penalty penalty, double[] precisions, Workspace workspace)
    : StrongSet(form, penalty, precisions)
{
    private readonly LowRankHessian _hessian = new(form.Lease, new double[penalty.Groups.Count], workspace);
    private readonly int _stride = form.Columns.Stride;
    private readonly double[] _residual = new double[form.Response.Length];
    private readonly double[] _z = new double[penalty.Groups.LargestSize];
    private readonly double[] _change = new double[penalty.Groups.LargestSize];

    public override int ImageCapacity => _residual.Length;

    public override int ImageLength => _residual.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double DescendOnce(Iterate iterate, double threshold)
    {
        // The image is summed afresh, so that the rounding of many updates never builds up in it.
        LoadResidual(iterate);
        Array.Clear(iterate.Image);
        double worst = 0;
        foreach (var member in Members)
        {
            var columns = form.Columns.RowsFrom(member.Source);
            Span<double> beta = member.Part(iterate.Beta), z = _z.AsSpan(0, member.Size), change = _change.AsSpan(0, member.Size);
            var cut = member.Cut(threshold);
            Vectors.Dots(columns, _stride, _residual, z);
            for (var row = 0; row < z.Length; row++)
            {
                z[row] -= member.Precision * beta[row];
            }

            var violation = Violation(z, beta, cut, member.Source);
            if (violation == 0 && !beta.ContainsAnyExcept(0))
            {
                continue;
            }

            worst = Math.Max(worst, violation);
            member.Block.Multiply(beta, change);
            for (var row = 0; row < z.Length; row++)
            {
                (z[row], change[row]) = (z[row] + change[row], beta[row]);
            }

            member.Block.Minimise(z, cut, beta, BlockScratch);
            for (var row = 0; row < z.Length; row++)
            {
                change[row] -= beta[row];
            }

            Vectors.AddRows(columns, _stride, change, _residual);
            Vectors.AddRows(columns, _stride, beta, iterate.Image);
        }

        return worst;
    }

    public override void FullGradient(Iterate iterate, double[] gradient)
    {
        LoadResidual(iterate);
        form.Gradient(_residual, 0, gradient);
        foreach (var member in Members)
        {
            Vectors.AddScaled(-member.Precision, member.Part(iterate.Beta), gradient.AsSpan(member.Source));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MemberGradient(Iterate iterate, double[] gradient)
    {
        LoadResidual(iterate);
        foreach (var member in Members)
        {
            form.Gradient(_residual, member.Source, member.Part(gradient));
            Vectors.AddScaled(-member.Precision, member.Part(iterate.Beta), member.Part(gradient));
        }
    }

    public override void Refresh(Iterate iterate)
    {
        Array.Clear(iterate.Image);
        foreach (var member in Members)
        {
            Vectors.AddRows(form.Columns.RowsFrom(member.Source), _stride, member.Part(iterate.Beta), iterate.Image);
        }
    }

    public override bool TrySolveNewton(List<Curvature> active, double[] gradient, double[] step, double limit)
    {
        if (!_hessian.TryFactor(active))
        {
            return false;
        }

        _hessian.Solve(gradient, step);
        return true;
    }

    /// <summary>The Hessian's n²p flops run about five times as fast as a sweep's 6np.</summary>
    public override int NewtonCost(int activeColumns) =>
        4 + (int)((activeColumns + (_residual.Length / 3.0)) * _residual.Length / (30.0 * Columns));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double HalfForm(Iterate iterate)
    {
        var form = Vectors.Dot(iterate.Image, iterate.Image);
        foreach (var member in Members)
        {
            form += member.Precision * Vectors.SumOfSquares(member.Part(iterate.Beta));
        }

        return form / 2;
    }

    private void LoadResidual(Iterate iterate)
    {
        form.Response.CopyTo(_residual, 0);
        Vectors.AddScaled(-1, iterate.Image, _residual);
    }
}
