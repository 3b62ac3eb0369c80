using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Wide;

/// <summary>By X and y themselves, for p ≫ n, so that no p × p matrix exists.</summary>
internal sealed class WideForm(double weight, double[] cross, double[] squares, Reusable<DenseMatrix>.Lease columns, double[] response)
    : QuadraticForm(weight, cross, squares)
{
    /// <summary>Xᵀ: a row for each column of the design.</summary>
    public DenseMatrix Columns => columns.Value;

    public Reusable<DenseMatrix>.Lease Lease => columns;

    public double[] Response => response;

    /// <summary>About 10⁸ multiplications in all.</summary>
    public override int CheapBandwidth => (int)(5e7 / response.Length / Cross.Length);

    public override double this[int row, int column] => Vectors.Dot(Columns.Row(row), Columns.Row(column));

    /// <summary>From about here a cycle's 2n²p flops are fewer than 2p³/3, and a sweep's np numbers fewer than p²/2.</summary>
    public static bool Suits(double rows, double columns) => columns > 2 * rows;

    public override double[] Block(int start, int size)
    {
        var block = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            Vectors.Dots(Columns.RowsFrom(start), Columns.Stride, Columns.Row(start + row), block.AsSpan(row * size, size));
        }

        return block;
    }

    public override double[] NewResidual() => [.. response];

    public override void UpdateResidual(double[] residual, int start, ReadOnlySpan<double> fall) =>
        Vectors.AddRows(Columns.RowsFrom(start), Columns.Stride, fall, residual);

    public override void Gradient(double[] residual, int start, Span<double> gradient) =>
        Vectors.Dots(Columns.RowsFrom(start), Columns.Stride, residual, gradient);

    public override RidgeSystem NewRidgeSystem(Workspace workspace) => new WoodburySystem(this, workspace);

    public override StrongSet NewStrongSet(Penalty penalty, double[] precisions, Workspace workspace) =>
        new WideStrongSet(this, penalty, precisions, workspace);
}
