using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// n − 2cᵀβ + βᵀSβ. For least squares on standardised data that is the residual sum of squares, with S = XᵀX, c = Xᵀy and
/// yᵀy = n. For another likelihood it is the deviance near one β, up to a constant, and n is the information.
/// Posteriors, samplers and paths know a training set by this alone.
/// </summary>
internal abstract class QuadraticForm(double weight, double[] cross, double[] squares)
{
    /// <summary>The rows' total weight n, or with a link their information.</summary>
    public double Weight => weight;

    /// <summary>The linear term c.</summary>
    public double[] Cross => cross;

    /// <summary>The diagonal of S.</summary>
    public double[] Squares => squares;

    /// <summary>Where another form of the same numbers may have been fitted, or may be yet.</summary>
    public SolvedCycles? Solved { get; init; }

    /// <summary>How far from the diagonal all of S can be read at little cost.</summary>
    public abstract int CheapBandwidth { get; }

    /// <summary>One entry of S.</summary>
    public abstract double this[int row, int column] { get; }

    /// <summary>A diagonal block of S, row by row.</summary>
    public abstract double[] Block(int start, int size);

    /// <summary>βᵀSβ for some adjacent coefficients, with the others at 0.</summary>
    public double Square(int start, ReadOnlySpan<double> beta)
    {
        var products = new double[beta.Length];
        Vectors.Dots(Block(start, beta.Length), beta.Length, beta, products);
        return Vectors.Dot(beta, products);
    }

    /// <summary>What the form keeps of the residuals in order to give gradients, at β = 0.</summary>
    public abstract double[] NewResidual();

    /// <summary>Follows a fall in the coefficients from <paramref name="start"/> on.</summary>
    public abstract void UpdateResidual(double[] residual, int start, ReadOnlySpan<double> fall);

    /// <summary>The entries of c − Sβ from <paramref name="start"/> on.</summary>
    public abstract void Gradient(double[] residual, int start, Span<double> gradient);

    /// <summary>A diagonal block of S, with <paramref name="precision"/> added to its diagonal.</summary>
    public virtual GroupBlock NewGroupBlock(int start, int size, double precision) =>
        new TridiagonalBlock(Block(start, size), size, precision);

    /// <summary>The same form, for a caller that needs only about six digits of its systems' variances.</summary>
    public virtual QuadraticForm ToSixDigits() => this;

    public abstract RidgeSystem NewRidgeSystem(Workspace workspace);

    /// <param name="penalty">Its groups are the members.</param>
    /// <param name="precisions">For each of those, what A adds to the diagonal of S.</param>
    /// <param name="workspace">The slot's buffers.</param>
    public abstract StrongSet NewStrongSet(Penalty penalty, double[] precisions, Workspace workspace);
}
