namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// One group's diagonal block D of A, and the exact minimiser of ½βᵀDβ − zᵀβ + cut‖β‖. With h = ‖β‖, that is β = h·x where
/// (hD + cut·I)x = z and ‖x‖ = 1. As 1/‖x‖ is concave and rises with h, Newton's method on it converges from any start.
/// </summary>
internal abstract class GroupBlock
{
    /// <summary>Scratch values for each column that <see cref="Minimise"/> needs.</summary>
    public const int ScratchPerColumn = 5;

    /// <summary>A Newton step on ‖β‖ of this relative size leaves an error of its square, which the next sweep removes.</summary>
    protected const double SmallStep = 1e-4;

    protected const int MostSteps = 100;

    /// <summary>product = Dβ.</summary>
    public abstract void Multiply(ReadOnlySpan<double> beta, Span<double> product);

    /// <summary>Replaces <paramref name="beta"/> by the minimiser. False if that is 0.</summary>
    public abstract bool Minimise(ReadOnlySpan<double> z, double cut, Span<double> beta, Span<double> scratch);
}
