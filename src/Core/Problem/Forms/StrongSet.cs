using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// A group in a strong set. <paramref name="Start"/> counts in the set's order, <paramref name="Source"/> in the training
/// set's.
/// </summary>
internal sealed record Member(int Group, int Start, int Source, int Size, double Weight, double Precision, GroupBlock Block)
{
    public Span<double> Part(double[] inSetOrder) => inSetOrder.AsSpan(Start, Size);

    /// <summary>The norm below which this group's gradient leaves it at 0.</summary>
    public double Cut(double threshold) => Weight == 0 ? 0 : threshold * Weight;
}

/// <summary>
/// The groups that the strong rule has let in, in their order of entry, and the problem restricted to them:
/// minimise ½βᵀAβ − cᵀβ + threshold · Σ w‖β_g‖, where threshold = λ / 2m. "Gradient" means c − Aβ.
/// </summary>
internal abstract class StrongSet(QuadraticForm form, Penalty penalty, double[] precisions)
{
    private readonly bool[] _isMember = new bool[penalty.Groups.Count];

    /// <summary>Puts a gradient's entry on the scale of a correlation.</summary>
    private readonly double[] _inverseScales = Array.ConvertAll(form.Squares, square => 1 / Math.Sqrt(square * form.Weight));

    public List<Member> Members { get; } = [];

    public int Columns { get; private set; }

    /// <summary>Room for every column, and for reading whole vectors past the last.</summary>
    public int Capacity { get; } = AlignedBuffer.RoundUp(penalty.Groups.Columns);

    public abstract int ImageCapacity { get; }

    public abstract int ImageLength { get; }

    /// <summary>c, in the set's order.</summary>
    protected double[] Cross { get; } = new double[penalty.Groups.Columns];

    protected GroupLayout Groups => penalty.Groups;

    protected double[] BlockScratch { get; } = new double[GroupBlock.ScratchPerColumn * penalty.Groups.LargestSize];

    public bool Contains(int group) => _isMember[group];

    /// <summary>Every iterate stays valid, with zeros for the new group.</summary>
    public virtual Member Add(int group)
    {
        int size = penalty.Groups.Size(group), source = penalty.Groups.Start(group);
        var block = form.NewGroupBlock(source, size, precisions[group]);
        var member = new Member(group, Columns, source, size, penalty.Weights[group], precisions[group], block);
        Members.Add(member);
        Array.Copy(form.Cross, source, Cross, Columns, size);
        (_isMember[group], Columns) = (true, Columns + size);
        return member;
    }

    /// <summary>Minimises over each member in turn, and returns an estimate of the largest <see cref="Violation"/> left.</summary>
    public abstract double DescendOnce(Iterate iterate, double threshold);

    /// <summary>The gradient of every group, in the training set's order.</summary>
    public abstract void FullGradient(Iterate iterate, double[] gradient);

    /// <summary>The gradient of the members alone, in the set's order. It holds only right after a sweep.</summary>
    public abstract void MemberGradient(Iterate iterate, double[] gradient);

    /// <summary>The members' gradient at any time, which may cost more.</summary>
    public virtual void FreshGradient(Iterate iterate, double[] gradient) => MemberGradient(iterate, gradient);

    /// <summary>Recomputes the image from the coefficients.</summary>
    public abstract void Refresh(Iterate iterate);

    /// <summary>
    /// step = H⁻¹ × gradient on the active members, to within a <see cref="Size"/> of <paramref name="limit"/>, and 0
    /// on the others. False if H is singular.
    /// </summary>
    public abstract bool TrySolveNewton(List<Curvature> active, double[] gradient, double[] step, double limit);

    /// <summary>What a Newton step on so many columns costs, in sweeps.</summary>
    public abstract int NewtonCost(int activeColumns);

    /// <summary>½βᵀAβ − cᵀβ.</summary>
    public double Smooth(Iterate iterate) => HalfForm(iterate) - Vectors.Dot(Cross.AsSpan(0, Columns), iterate.Beta);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Objective(Iterate iterate, double threshold)
    {
        var objective = Smooth(iterate);
        foreach (var member in Members)
        {
            objective += Vectors.Norm(member.Part(iterate.Beta)) is var norm and > 0 ? member.Cut(threshold) * norm : 0;
        }

        return objective;
    }

    /// <summary>What βᵀSβ would be if none of its terms cancelled. The objective's rounding grows with it.</summary>
    public double Magnitude(Iterate iterate)
    {
        var sum = Members.Sum(member => Enumerable.Range(0, member.Size)
            .Sum(offset => Math.Abs(iterate.Beta[member.Start + offset]) * Math.Sqrt(form.Squares[member.Source + offset])));
        return sum * sum;
    }

    /// <summary>The norm of one group's gradient, on the scale of a correlation.</summary>
    public double Size(ReadOnlySpan<double> gradient, int source) => Violation(gradient, gradient, 0, source);

    /// <summary>How far one group is from its KKT condition, on that scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Violation(ReadOnlySpan<double> gradient, ReadOnlySpan<double> beta, double cut, int source)
    {
        var direction = beta;
        var norm = Vectors.Norm(beta);
        if (norm == 0)
        {
            direction = gradient;
            if ((norm = Vectors.Norm(gradient)) <= cut)
            {
                return 0;
            }
        }

        double stiffness = cut / norm, sum = 0;
        for (var column = 0; column < gradient.Length; column++)
        {
            var excess = (gradient[column] - (stiffness * direction[column])) * _inverseScales[source + column];
            sum += excess * excess;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Returns the objective's quadratic term ½βᵀAβ.</summary>
    protected abstract double HalfForm(Iterate iterate);
}
