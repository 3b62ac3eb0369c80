using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Paths;

/// <summary>Works on the columns themselves, so that no p × p matrix exists. An iterate's image is Xβ.</summary>
internal sealed class WideWorkingSet(WideTrainingSet set, CredibleRegion region, Workspace workspace) : WorkingSet(set, region)
{
    private readonly int _stride = set.Columns.Stride;
    private readonly double[] _residual = new double[set.Response.Length];
    private readonly double[] _z = new double[set.Groups.LargestSize];
    private readonly double[] _change = new double[set.Groups.LargestSize];

    public override int ImageCapacity => _residual.Length;

    public override int ImageLength => _residual.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Sweep(Iterate iterate, double threshold)
    {
        // The image is summed afresh, so that the rounding of many updates never builds up in it.
        LoadResidual(iterate);
        Array.Clear(iterate.Image);
        double worst = 0;
        foreach (var member in Members)
        {
            var columns = set.ColumnsFrom(member.Group);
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
        Vectors.Dots(set.Columns.Values, _stride, _residual, gradient);
        foreach (var member in Members)
        {
            Vectors.AddScaled(-member.Precision, member.Part(iterate.Beta), gradient.AsSpan(member.Source));
        }
    }

    public override void Refresh(Iterate iterate)
    {
        Array.Clear(iterate.Image);
        foreach (var member in Members)
        {
            Vectors.AddRows(set.ColumnsFrom(member.Group), _stride, member.Part(iterate.Beta), iterate.Image);
        }
    }

    /// <summary>H = XᵀX + B with B block-diagonal, so by Woodbury H⁻¹ = B⁻¹ − B⁻¹Xᵀ(I + XB⁻¹Xᵀ)⁻¹XB⁻¹.</summary>
    public override bool TrySolveNewton(IReadOnlyList<Curvature> active, double[] step)
    {
        if (!workspace.Cholesky.TryFactor(Kernel(active), [.. Enumerable.Repeat(1.0, _residual.Length)]))
        {
            return false;
        }

        var dual = new double[_residual.Length];
        foreach (var group in active)
        {
            ApplyInverse(group, group.Member.Part(step));
            Vectors.AddRows(set.ColumnsFrom(group.Member.Group), _stride, group.Member.Part(step), dual);
        }

        workspace.Cholesky.Solve(dual);
        foreach (var group in active)
        {
            var correction = _z.AsSpan(0, group.Member.Size);
            Vectors.Dots(set.ColumnsFrom(group.Member.Group), _stride, dual, correction);
            ApplyInverse(group, correction);
            Vectors.AddScaled(-1, correction, group.Member.Part(step));
        }

        return true;
    }

    /// <summary>The kernel's n²p flops run about five times as fast as a sweep's 6np.</summary>
    public override double NewtonCost(int activeColumns) =>
        4 + ((activeColumns + (_residual.Length / 3.0)) * _residual.Length / (30.0 * Columns));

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

    /// <summary>A group's block of B⁻¹ is across · I + along · direction·directionᵀ.</summary>
    private static (double Across, double Along) Inverse(Curvature group)
    {
        var across = 1 / (group.Member.Precision + group.Pull);
        return (across, across * group.Pull / group.Member.Precision);
    }

    private static void ApplyInverse(Curvature group, Span<double> vector)
    {
        var (across, along) = Inverse(group);
        along *= Vectors.Dot(group.Direction, vector);
        for (var row = 0; row < vector.Length; row++)
        {
            vector[row] = (across * vector[row]) + (along * group.Direction[row]);
        }
    }

    /// <summary>XB⁻¹Xᵀ, from each group's scaled columns and one more for its direction.</summary>
    private DenseMatrix Kernel(IReadOnlyList<Curvature> active)
    {
        var kernel = workspace.Square.ResizeSquare(_residual.Length).Clear();
        foreach (var groups in active.Chunk(Math.Max(1, Dataset.BatchRows / (set.Groups.LargestSize + 1))))
        {
            var batch = workspace.Batch.Resize(groups.Sum(group => group.Member.Size + 1), _residual.Length).Clear();
            var (scales, row) = (new double[batch.Rows], 0);
            foreach (var group in groups)
            {
                var (across, along) = Inverse(group);
                for (var column = 0; column < group.Member.Size; column++, row++)
                {
                    set.Columns.Row(group.Member.Source + column).CopyTo(batch.Row(row));
                    scales[row] = Math.Sqrt(across);
                }

                Vectors.AddRows(set.ColumnsFrom(group.Member.Group), _stride, group.Direction, batch.Row(row));
                scales[row++] = Math.Sqrt(along);
            }

            workspace.RankUpdate.Add(kernel, batch, scales);
        }

        return kernel;
    }

    private void LoadResidual(Iterate iterate)
    {
        set.Response.CopyTo(_residual, 0);
        Vectors.AddScaled(-1, iterate.Image, _residual);
    }
}
