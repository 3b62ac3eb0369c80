using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// Solves a Newton system of a <see cref="GramStrongSet"/>: by conjugate gradients, preconditioned with a
/// <see cref="Sketch"/>, while that is cheaper than factoring the Hessian.
/// </summary>
internal sealed class GramNewton(GramStrongSet set, GramForm form, GroupLayout groups, Workspace workspace)
{
    /// <summary>Setting up the preconditioner and trying the step, in sweeps.</summary>
    private const int Overhead = 3;

    private readonly double[] _residual = new double[set.Capacity];
    private readonly double[] _preconditioned = new double[set.Capacity];
    private readonly double[] _direction = new double[set.Capacity];
    private readonly double[] _product = new double[set.Capacity];
    private LowRankHessian? _preconditioner;

    /// <summary>What conjugate gradients needed the last time; each iteration costs about a sweep.</summary>
    private int _iterations = 2;

    public int Cost(int activeColumns) => Overhead + Math.Min(_iterations, FactorCost(activeColumns));

    public bool TrySolve(List<Curvature> active, double[] gradient, double[] step, double limit)
    {
        var budget = FactorCost(active.Sum(group => group.Member.Size));
        return (_iterations < budget && TryIterate(active, gradient, step, limit, 2 * budget)) || TryFactor(active, gradient, step);
    }

    /// <summary>In sweeps, as measured. A sweep has a cost for each group besides its p² numbers.</summary>
    private int FactorCost(double columns) => (int)(columns * columns * columns / (12.0 * set.Columns * (set.Columns + 300)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryIterate(List<Curvature> active, double[] gradient, double[] step, double limit, int mostIterations)
    {
        if (!(_preconditioner ??= Sketch.Of(form, groups, workspace)).TryFactor(active))
        {
            return false;
        }

        gradient.CopyTo(_residual, 0);
        Array.Clear(step);
        Array.Clear(_direction);
        double lastAgreement = 1, largest = double.MaxValue;
        for (_iterations = 0; largest > limit; _iterations++)
        {
            if (_iterations == mostIterations)
            {
                return false;
            }

            _preconditioner.Solve(_residual, _preconditioned);
            var agreement = Vectors.Dot(_residual, _preconditioned);
            Vectors.AddScaled(agreement / lastAgreement, _direction, _preconditioned);
            _preconditioned.CopyTo(_direction, 0);
            set.Multiply(active, _direction, _product);
            foreach (var group in active)
            {
                group.AddProduct(group.Stiffness, -group.Stiffness, group.Member.Part(_direction), group.Member.Part(_product));
            }

            var length = agreement / Vectors.Dot(_direction, _product);
            if (!(length > 0 && double.IsFinite(length)))
            {
                return false;
            }

            // The residual of a group that stays at 0 is never read.
            Vectors.AddScaled(length, _direction, step);
            Vectors.AddScaled(-length, _product, _residual);
            (lastAgreement, largest) = (agreement, 0);
            foreach (var group in active)
            {
                largest = Math.Max(largest, set.Size(group.Member.Part(_residual), group.Member.Source));
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(List<Curvature> active, double[] gradient, double[] step)
    {
        var count = active.Sum(group => group.Member.Size);
        var (sources, diagonal, solved) = (new int[count], _product, _residual);
        var row = 0;
        foreach (var (member, _, _) in active)
        {
            for (var offset = 0; offset < member.Size; offset++, row++)
            {
                (sources[row], solved[row]) = (member.Source + offset, gradient[member.Start + offset]);
            }
        }

        var hessian = workspace.Square.ResizeSquare(count);
        row = 0;
        foreach (var group in active)
        {
            // A single column has no direction across its own.
            var stiffness = group.Member.Size == 1 ? 0 : group.Stiffness;
            for (var offset = 0; offset < group.Member.Size; offset++, row++)
            {
                var source = form.Matrix.Row(sources[row]);
                var target = hessian.Row(row);
                for (var column = row; column < sources.Length; column++)
                {
                    target[column] = source[sources[column]];
                }

                Vectors.AddScaled(-stiffness * group.Direction[offset], group.Direction[offset..], target[row..]);
                diagonal[row] = group.Member.Precision + stiffness;
            }
        }

        var factor = workspace.Factor.Take().Value;
        if (!factor.TryFactor(hessian, diagonal))
        {
            return false;
        }

        factor.Solve(solved);
        Array.Clear(step);
        row = 0;
        foreach (var (member, _, _) in active)
        {
            solved.AsSpan(row, member.Size).CopyTo(member.Part(step));
            row += member.Size;
        }

        return true;
    }
}
