using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>With S written out: cross-products, or any other p × p matrix. A residual is kept as the gradient itself.</summary>
internal sealed class GramForm(double weight, double[] cross, Reusable<DenseMatrix>.Lease matrix)
    : QuadraticForm(weight, cross, [.. cross.Select((_, column) => matrix.Value[column, column])])
{
    /// <summary>S, in both triangles.</summary>
    public DenseMatrix Matrix => matrix.Value;

    /// <summary>The large groups whose blocks of S are known to have that shape.</summary>
    public IReadOnlyList<DisjointColumns> Disjoint { get; init; } = [];

    public override int CheapBandwidth => Cross.Length;

    /// <summary>Whether it takes the faster routes of <see cref="ToSixDigits"/>, whose results differ in the later digits.</summary>
    private bool MayRound { get; init; }

    public override double this[int row, int column] => Matrix[row, column];

    public override double[] Block(int start, int size)
    {
        var block = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            Matrix.Row(start + row).Slice(start, size).CopyTo(block.AsSpan(row * size));
        }

        return block;
    }

    public override double[] NewResidual() => [.. Cross];

    public override void UpdateResidual(double[] residual, int start, ReadOnlySpan<double> fall) =>
        Vectors.AddRows(Matrix.RowsFrom(start), Matrix.Stride, fall, residual);

    public override void Gradient(double[] residual, int start, Span<double> gradient) =>
        residual.AsSpan(start, gradient.Length).CopyTo(gradient);

    public override GroupBlock NewGroupBlock(int start, int size, double precision) =>
        Disjoint.FirstOrDefault(columns => columns.Start == start && columns.Size == size) is { } disjoint
            ? new DisjointBlock(disjoint, precision)
            : MayRound && size is > 1 and <= SmallBlock.Width ? new SmallBlock(Block(start, size), size, precision)
            : base.NewGroupBlock(start, size, precision);

    public override QuadraticForm ToSixDigits() =>
        Cross.Length >= SingleSystem.FewestColumns ? new GramForm(Weight, Cross, matrix) { Disjoint = Disjoint, MayRound = true } : this;

    public override RidgeSystem NewRidgeSystem(Workspace workspace) =>
        Disjoint.MaxBy(columns => columns.Size) is { } largest && 2 * largest.Size >= Cross.Length
            ? new DisjointSystem(this, largest, workspace)
            : MayRound ? new SingleSystem(this, workspace) : new GramSystem(this, workspace);

    public override StrongSet NewStrongSet(Penalty penalty, double[] precisions, Workspace workspace) =>
        new GramStrongSet(this, penalty, precisions, workspace);
}
