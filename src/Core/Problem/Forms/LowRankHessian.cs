using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// Solves with H = VVᵀ + B on the active groups, where B is block-diagonal and V has few columns, by Woodbury's
/// H⁻¹ = B⁻¹ − B⁻¹V(I + VᵀB⁻¹V)⁻¹VᵀB⁻¹. With V = Xᵀ this is the Hessian; with a sketch of S, a preconditioner.
/// </summary>
/// <param name="lease">V: a row for each column of the training set.</param>
/// <param name="remainders">For each group, what B adds to its precision for the part of S that V leaves out.</param>
/// <param name="workspace">Holds the factorisation.</param>
internal sealed class LowRankHessian(Reusable<DenseMatrix>.Lease lease, double[] remainders, Workspace workspace)
{
    private readonly double[] _dual = new double[lease.Value.Columns];
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, lease.Value.Columns)];
    private readonly double[] _products = new double[lease.Value.Rows];
    private double[] _scales = [];
    private List<Curvature> _active = [];
    private Reusable<Cholesky>.Lease _kernel;

    /// <summary>A sketch's rows are so short that a small batch of them stays in the first-level cache.</summary>
    private int BatchRows => _dual.Length <= 64 ? 40 : Workspace.BatchRows;

    /// <summary>False if H is singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(List<Curvature> active)
    {
        (_active, _kernel) = (active, workspace.Factor.Take());
        var kernel = workspace.Square.ResizeSquare(_dual.Length).Clear();
        for (int first = 0, end = 0; first < active.Count; first = end)
        {
            var rows = 0;
            for (; end < active.Count && rows < BatchRows; end++)
            {
                rows += active[end].Member.Size + 1;
            }

            AddToKernel(kernel, first, end, rows);
        }

        return _kernel.Value.TryFactor(kernel, _ones);
    }

    /// <summary>solution = H⁻¹ × vector, both in the strong set's order, and 0 outside the active groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector, double[] solution)
    {
        Array.Clear(solution);
        Array.Clear(_dual);
        var factor = lease.Value;
        foreach (var group in _active)
        {
            var (member, (across, along)) = (group.Member, Inverse(group));
            group.AddProduct(across, along, member.Part(vector), member.Part(solution));
            Vectors.AddRows(factor.RowsFrom(member.Source), factor.Stride, member.Part(solution), _dual);
        }

        _kernel.Value.Solve(_dual);
        foreach (var group in _active)
        {
            var (member, (across, along)) = (group.Member, Inverse(group));
            var products = _products.AsSpan(0, member.Size);
            Vectors.Dots(factor.RowsFrom(member.Source), factor.Stride, _dual, products);
            group.AddProduct(-across, -along, products, member.Part(solution));
        }
    }

    /// <summary>A group's block of B⁻¹ is across · I + along · uuᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Across, double Along) Inverse(Curvature group)
    {
        var ridge = group.Member.Precision + remainders[group.Member.Group];
        var across = 1 / (ridge + group.Stiffness);
        return (across, across * group.Stiffness / ridge);
    }

    /// <summary>Each group adds its rows of V, and one more for its direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToKernel(DenseMatrix kernel, int first, int end, int rows)
    {
        var factor = lease.Value;
        var batch = workspace.Batch.Resize(rows, factor.Columns);
        _scales = _scales.Length < rows ? new double[2 * rows] : _scales;
        for (int index = first, row = 0; index < end; index++)
        {
            var (member, (across, along)) = (_active[index].Member, Inverse(_active[index]));
            var source = factor.Values.Slice(member.Source * factor.Stride, member.Size * factor.Stride);
            source.CopyTo(batch.Values[(row * batch.Stride)..]);
            _scales.AsSpan(row, member.Size).Fill(Math.Sqrt(across));
            row += member.Size;
            batch.Row(row).Clear();
            Vectors.AddRows(source, factor.Stride, _active[index].Direction, batch.Row(row));
            _scales[row++] = Math.Sqrt(along);
        }

        workspace.RankUpdate.Add(kernel, batch, _scales);
    }
}
