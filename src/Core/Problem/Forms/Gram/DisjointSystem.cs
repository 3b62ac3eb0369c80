using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// Where most columns are <see cref="DisjointColumns"/>. With one more row and column (u, 0, 1) in the place of their centring, A has
/// a diagonal block Δ for them, which is eliminated first. That leaves a Schur complement T for the q other columns and the new one,
/// and A⁻¹ = Δ⁻¹ + RT⁻¹Rᵀ. The cost is O(pq²).
/// </summary>
internal sealed class DisjointSystem(GramForm form, DisjointColumns disjoint, Workspace workspace) : RidgeSystem(form, workspace)
{
    private readonly int[] _others =
        [.. Enumerable.Range(0, form.Cross.Length).Where(column => column < disjoint.Start || column >= disjoint.Start + disjoint.Size)];

    /// <summary>Δ⁻¹, with 0 for the other columns.</summary>
    private readonly double[] _inverses = new double[form.Cross.Length];

    private readonly double[] _reduced = new double[form.Cross.Length - disjoint.Size + 1];
    private readonly double[] _scratch = new double[form.Cross.Length];
    private Reusable<DenseMatrix>.Lease _border;

    /// <summary>R. A disjoint column's row is minus its entries of A beside Δ, over its pivot. Another's is a unit vector.</summary>
    private DenseMatrix Border => _border.Value;

    public override double Solve(double[] precisions)
    {
        Regress(precisions);
        var logDeterminant = Factor.LogDeterminant();
        foreach (var inverse in _inverses.AsSpan(disjoint.Start, disjoint.Size))
        {
            logDeterminant -= Math.Log(inverse);
        }

        return logDeterminant;
    }

    public override void SolveForVariances(double[] variances) => Regress(Array.ConvertAll(variances, variance => 1 / variance));

    public override void InverseDiagonal(double[] diagonal)
    {
        Factor.InverseForms(Border, diagonal);
        Vectors.AddScaled(1, _inverses, diagonal);
    }

    public override double InverseForm(double[] vector)
    {
        ApplyInverse(vector, _scratch);
        return Vectors.Dot(vector, _scratch);
    }

    public override void AddInverse(double factor, DenseMatrix sum)
    {
        Factor.Whiten(Border, Whitened);
        Array.Fill(_reduced, Math.Sqrt(factor));
        Workspace.RankUpdate.Add(sum, Whitened, _reduced);
        for (var column = 0; column < _inverses.Length; column++)
        {
            sum[column, column] += factor * _inverses[column];
        }
    }

    public override void DrawDeviation(Variates variates, double[] deviation)
    {
        variates.FillNormal(_reduced);
        Factor.SolveUpper(_reduced);
        Vectors.Dots(Border.Values, Border.Stride, _reduced, deviation);
        variates.FillNormal(_scratch);
        for (var column = 0; column < deviation.Length; column++)
        {
            deviation[column] += Math.Sqrt(_inverses[column]) * _scratch[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Regress(double[] precisions)
    {
        _border = Workspace.Border.Take();
        var (border, last) = (Border.Resize(_inverses.Length, _reduced.Length).Clear(), _others.Length);
        for (int place = 0, column = disjoint.Start; place < disjoint.Size; place++, column++)
        {
            // Δ^(−½) times the entries beside Δ, whose products are what the elimination takes from the rest.
            var scale = Math.Sqrt(_inverses[column] = 1 / (disjoint.Diagonal[place] + precisions[column]));
            Gather(column, scale, border.Row(column));
            border[column, last] = scale * disjoint.Centring[place];
        }

        var complement = Workspace.Square.ResizeSquare(_reduced.Length).Clear();
        for (var place = 0; place < last; place++)
        {
            Gather(_others[place], 1, complement.Row(place));
            _reduced[place] = precisions[_others[place]];
        }

        _reduced[last] = 1;
        Workspace.RankUpdate.Subtract(complement, border);
        Factorise(complement, _reduced);
        for (var column = disjoint.Start; column < disjoint.Start + disjoint.Size; column++)
        {
            var scale = -Math.Sqrt(_inverses[column]);
            foreach (ref var entry in border.Row(column))
            {
                entry *= scale;
            }
        }

        for (var place = 0; place < last; place++)
        {
            border[_others[place], place] = 1;
        }

        ApplyInverse(form.Cross, Mean);
        Residual = Math.Max(0, form.Weight - Vectors.Dot(Mean, form.Cross));
    }

    /// <summary>A multiple of the other columns' entries in a row of S.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int row, double scale, Span<double> target)
    {
        var source = form.Matrix.Row(row);
        for (var place = 0; place < _others.Length; place++)
        {
            target[place] = scale * source[_others[place]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyInverse(double[] vector, double[] product)
    {
        Array.Clear(_reduced);
        Vectors.AddRows(Border.Values, Border.Stride, vector, _reduced);
        Factor.Solve(_reduced);
        Vectors.Dots(Border.Values, Border.Stride, _reduced, product);
        for (var column = 0; column < product.Length; column++)
        {
            product[column] += _inverses[column] * vector[column];
        }
    }
}
