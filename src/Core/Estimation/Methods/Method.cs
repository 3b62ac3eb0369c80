using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>An estimator. All in which the methods differ is a member of this class.</summary>
/// <param name="name">Its word on the command line, in result files and in journals.</param>
/// <param name="options">Those that mean something to it.</param>
internal abstract class Method(string name, params UserOption[] options)
{
    /// <summary>For a method that has a λ to tune.</summary>
    protected static readonly UserOption[] TuningOptions = [UserOption.Lambda, UserOption.Lambdas, UserOption.Rule];

    // Keeps a sampler's streams apart from those that deal folds with the same seed.
    private const long SamplerStream = 0x4D434D43;

    public static Method Vgpencr => All[0];

    public static IReadOnlyList<Method> All { get; } =
        [new VgpencrMethod(), new VpencrMethod(), new PencrdlMethod(), new SsglMethod(), new BglssMethod()];

    public string Name => name;

    /// <summary>The rule that picks λ where the user names none.</summary>
    public virtual SelectionRule DefaultRule => SelectionRule.Min;

    /// <summary>The p × p matrices that a fit holds beyond those of the training set and the path.</summary>
    public virtual int SquareMatrices => 0;

    /// <summary>A rank among the methods, so that the slowest can be started first.</summary>
    public virtual int Slowness => 0;

    public static Method Named(string name) => All.Single(method => method.Name == name);

    public bool Takes(UserOption option) => options.Contains(option);

    /// <summary>The number of λ values that it has, where so many are wanted.</summary>
    public virtual int GridSize(int wanted) => wanted;

    /// <summary>The units that follow a posterior with its path. 0 where the posterior is too large to send to them.</summary>
    public virtual int Segments(int wanted) => 0;

    /// <summary>The values of a grid, from the sparsest model to the densest.</summary>
    public virtual double[] Lambdas(LambdaGrid grid, int count) => grid.Values(count);

    /// <summary>The groups of its penalty, given those of the design.</summary>
    public virtual GroupLayout PenalisedGroups(GroupLayout groups) => groups.Ungrouped();

    public abstract Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace);

    /// <summary>What to tell the user where so many fits reached a limit on iterations.</summary>
    public virtual Sentence LimitWarning(int fits, FitOptions options) =>
        $"CAVI reached {UserOption.MaxCycles} ({options.Cavi.MaxCycles}) before the ELBO settled, in {fits:N0} of the fits. "
        + $"Raise {UserOption.MaxCycles} or {UserOption.Tol}.";

    /// <summary>What to tell the user where the error is lowest at an end of the grid; null where that is no cause for concern.</summary>
    public virtual Diagnostic? GridEndWarning(bool isLargest) => isLargest
        ? new(Code.NoSignal,
            "No signal found: the error is lowest at the largest lambda, so no group that may be dropped improves the predictions.")
        : null;

    /// <summary>A stream for each training set, whichever unit or worker asks for it.</summary>
    protected static Variates DrawsFor(TrainingSet training, FitOptions options) =>
        new(new SeededRandom(options.Seed, SamplerStream, training.Split.Repeat, training.Split.Fold, training.Split.InnerFold));
}
