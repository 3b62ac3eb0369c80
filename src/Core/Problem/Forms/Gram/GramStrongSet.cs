using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// Splits the members' part of A into L + D + Lᵀ and stores L, a panel for each member. An iterate's image is Lᵀβ.
/// A sweep reads each panel once, for both Lβ and the next Lᵀβ, and so ends with the exact gradient for free.
/// </summary>
internal sealed class GramStrongSet(GramForm form, Penalty penalty, double[] precisions, Workspace workspace)
    : StrongSet(form, penalty, precisions)
{
    private readonly Reusable<AlignedBuffer>.Lease _lease = workspace.Panels.Take();
    private readonly int[] _panelStarts = new int[penalty.Groups.Count];
    private readonly int[] _sourceColumns = new int[penalty.Groups.Columns];
    private readonly double[] _gradient = new double[penalty.Groups.Columns];
    private readonly double[] _beta = new double[penalty.Groups.Columns];
    private readonly double[] _z = new double[penalty.Groups.LargestSize];
    private int _panelsEnd;

    public override int ImageCapacity => Capacity;

    public override int ImageLength => Columns;

    private GramNewton Newton => field ??= new GramNewton(this, form, Groups, workspace);

    private Span<double> Panels => _lease.Value.Reserve((long)_beta.Length * (_beta.Length + (2 * AlignedBuffer.Line)) / 2).Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Member Add(int group)
    {
        var member = base.Add(group);
        var stride = Stride(member);
        var panel = Panels.Slice(_panelStarts[group] = _panelsEnd, member.Size * stride);
        _panelsEnd += panel.Length;
        var earlier = _sourceColumns.AsSpan(0, member.Start);
        for (var row = 0; row < member.Size; row++)
        {
            _sourceColumns[member.Start + row] = member.Source + row;
            var source = form.Matrix.Row(member.Source + row);
            var target = panel.Slice(row * stride, stride);
            for (var column = 0; column < earlier.Length; column++)
            {
                target[column] = source[earlier[column]];
            }

            target[earlier.Length..].Clear();
        }

        return member;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double DescendOnce(Iterate iterate, double threshold)
    {
        var (betas, image) = (iterate.Beta, iterate.Image);
        var panels = Panels;
        foreach (var member in Members)
        {
            var stride = Stride(member);
            var panel = panels[_panelStarts[member.Group]..];
            Span<double> beta = member.Part(betas), gradient = member.Part(_gradient), z = _z.AsSpan(0, member.Size);
            Vectors.Dots(panel, stride, betas.AsSpan(0, stride), z);

            // The old image is used up here, and later members add the new one in its place.
            for (int row = 0, column = member.Start; row < z.Length; row++, column++)
            {
                gradient[row] = Cross[column] - z[row];
                z[row] = gradient[row] - image[column];
                image[column] = 0;
            }

            if (member.Block.Minimise(z, member.Cut(threshold), beta, BlockScratch))
            {
                Vectors.AddRows(panel, stride, beta, image.AsSpan(0, stride));
                member.Block.Multiply(beta, z);
                for (var row = 0; row < z.Length; row++)
                {
                    gradient[row] -= z[row];
                }
            }
        }

        Vectors.AddScaled(-1, image.AsSpan(0, Columns), _gradient);
        double worst = 0;
        foreach (var member in Members)
        {
            worst = Math.Max(worst, Violation(member.Part(_gradient), member.Part(betas), member.Cut(threshold), member.Source));
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void FullGradient(Iterate iterate, double[] gradient)
    {
        // S is symmetric, so the outsiders' gradient can come from their rows or from the members': whichever are fewer.
        var (gram, groups) = (form.Matrix, Groups);
        var products = gradient.AsSpan(0, groups.Columns);
        products.Clear();
        var readsOutsiders = 2 * Columns > groups.Columns;
        foreach (var member in Members)
        {
            var beta = member.Part(iterate.Beta);
            beta.CopyTo(_beta.AsSpan(member.Source));
            if (!readsOutsiders && beta.ContainsAnyExcept(0))
            {
                Vectors.AddRows(gram.RowsFrom(member.Source), gram.Stride, beta, products);
            }
        }

        for (var group = 0; readsOutsiders && group < groups.Count; group++)
        {
            if (!Contains(group))
            {
                Vectors.Dots(gram.RowsFrom(groups.Start(group)), gram.Stride, _beta, groups.Part(products, group));
            }
        }

        for (var column = 0; column < products.Length; column++)
        {
            products[column] = form.Cross[column] - products[column];
        }

        for (var column = 0; column < Columns; column++)
        {
            products[_sourceColumns[column]] = _gradient[column];
        }
    }

    public override void MemberGradient(Iterate iterate, double[] gradient) => Array.Copy(_gradient, gradient, Columns);

    public override void FreshGradient(Iterate iterate, double[] gradient)
    {
        foreach (var member in Members)
        {
            AddProducts(member, Panels, iterate.Beta, gradient);
        }

        for (var column = 0; column < Columns; column++)
        {
            gradient[column] = Cross[column] - gradient[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Refresh(Iterate iterate)
    {
        Array.Clear(iterate.Image);
        var panels = Panels;
        foreach (var member in Members)
        {
            if (member.Part(iterate.Beta) is var beta && beta.ContainsAnyExcept(0))
            {
                Vectors.AddRows(panels[_panelStarts[member.Group]..], Stride(member), beta, iterate.Image.AsSpan(0, Stride(member)));
            }
        }
    }

    /// <summary>product = A × vector on the active members. The vector must be 0 on the others, where the product is of no use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(List<Curvature> active, double[] vector, double[] product)
    {
        Array.Clear(product);
        var panels = Panels;
        foreach (var group in active)
        {
            AddProducts(group.Member, panels, vector, product);
        }
    }

    public override bool TrySolveNewton(List<Curvature> active, double[] gradient, double[] step, double limit) =>
        Newton.TrySolve(active, gradient, step, limit);

    public override int NewtonCost(int activeColumns) => Newton.Cost(activeColumns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double HalfForm(Iterate iterate)
    {
        double withinGroups = 0;
        foreach (var member in Members)
        {
            var beta = member.Part(iterate.Beta);
            member.Block.Multiply(beta, _z);
            for (var row = 0; row < beta.Length; row++)
            {
                withinGroups += beta[row] * _z[row];
            }
        }

        return (withinGroups / 2) + Vectors.Dot(iterate.Beta.AsSpan(0, Columns), iterate.Image);
    }

    /// <summary>Starts a member's part of A × vector, and adds its share to the parts of the members before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(Member member, Span<double> panels, double[] vector, double[] product)
    {
        var stride = Stride(member);
        Span<double> panel = panels[_panelStarts[member.Group]..], own = member.Part(product);
        Vectors.DotsAndAddRows(panel, vector.AsSpan(0, stride), _z.AsSpan(0, own.Length), member.Part(vector), product);
        member.Block.Multiply(member.Part(vector), own);
        for (var row = 0; row < own.Length; row++)
        {
            own[row] += _z[row];
        }
    }

    /// <summary>A panel's rows are padded with zeros to whole vectors.</summary>
    private static int Stride(Member member) => AlignedBuffer.RoundUp(member.Start);
}
