using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// Coefficients in a strong set's order, with a linear image of them that spares the set a matrix product. A linear
/// combination of iterates is therefore a valid iterate, at no more cost than adding vectors.
/// </summary>
internal sealed class Iterate(StrongSet set)
{
    public double[] Beta { get; } = new double[set.Capacity];

    public double[] Image { get; } = new double[set.ImageCapacity];

    public void CopyFrom(Iterate other)
    {
        other.Beta.AsSpan(0, set.Columns).CopyTo(Beta);
        other.Image.AsSpan(0, set.ImageLength).CopyTo(Image);
    }

    public void Clear()
    {
        Array.Clear(Beta, 0, set.Columns);
        Array.Clear(Image, 0, set.ImageLength);
    }

    public void Add(double factor, Iterate other)
    {
        Vectors.AddScaled(factor, other.Beta.AsSpan(0, set.Columns), Beta);
        Vectors.AddScaled(factor, other.Image.AsSpan(0, set.ImageLength), Image);
    }
}
