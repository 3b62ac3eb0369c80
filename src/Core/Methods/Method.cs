using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>What a method has, and so which options and which kinds of work unit apply to it.</summary>
[Flags]
internal enum Traits
{
    None = 0,

    /// <summary>A λ to tune. Without one, the grid is a single point.</summary>
    Lambda = 1,

    /// <summary>Its path is the sparsest point of a credible region.</summary>
    Region = 2,

    /// <summary>Its posterior comes from CAVI, and so travels as O(p) numbers to the units of its path.</summary>
    Cavi = 4,

    /// <summary>Its posterior comes from a Gibbs sampler.</summary>
    Sampler = 8,

    /// <summary>It has a choice of û.</summary>
    UHat = 16,

    /// <summary>Its result depends on the scales of the columns.</summary>
    ColumnScales = 32,
}

/// <summary>An estimator: it prepares a training set, and then yields solutions along λ.</summary>
/// <param name="name">Its word on the command line, in result files and in journals.</param>
/// <param name="traits">What it has.</param>
internal abstract class Method(string name, Traits traits)
{
    public static Method Vgpencr { get; } = new VgpencrMethod();

    public static IReadOnlyList<Method> All { get; } =
        [Vgpencr, new VpencrMethod(), new PencrdlMethod(), new SsglMethod(), new BglssMethod()];

    public string Name => name;

    /// <summary>The rule that picks λ where the user names none.</summary>
    public virtual SelectionRule DefaultRule => SelectionRule.Min;

    /// <summary>The p × p matrices that a fit holds beyond those of the training set and the path.</summary>
    public virtual int SquareMatrices => 0;

    public static Method Named(string name) => All.Single(method => method.Name == name);

    public bool Has(Traits wanted) => traits.HasFlag(wanted);

    /// <summary>The values of a grid, from the sparsest model to the densest.</summary>
    public virtual double[] Lambdas(LambdaGrid grid, int count) => grid.Values(count);

    /// <summary>Does the work that all values of λ share.</summary>
    public abstract IFit Prepare(TrainingSet training, WorkOrder order, Workspace workspace);
}
