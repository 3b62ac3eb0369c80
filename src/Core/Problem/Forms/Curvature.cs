using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// A non-zero group's share of the Hessian: the penalty adds stiffness · (I − uuᵀ) to its block of A, where u is the
/// direction of its coefficients.
/// </summary>
internal readonly record struct Curvature(Member Member, double Stiffness, double[] Directions)
{
    /// <summary>The unit vector u along the group's coefficients.</summary>
    public Span<double> Direction => Member.Part(Directions);

    /// <summary>target += (across · I + along · uuᵀ) × vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double across, double along, ReadOnlySpan<double> vector, Span<double> target)
    {
        var direction = Direction;
        double projection = 0;
        for (var row = 0; row < direction.Length; row++)
        {
            projection += direction[row] * vector[row];
        }

        for (var row = 0; row < direction.Length; row++)
        {
            target[row] += (across * vector[row]) + (along * projection * direction[row]);
        }
    }
}
