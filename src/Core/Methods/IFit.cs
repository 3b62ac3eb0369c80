using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>A method on one training set. It lives in the workspace, as the training set does.</summary>
internal interface IFit
{
    /// <summary>Whether a limit on iterations has cut any of the work so far short.</summary>
    bool ReachedLimit { get; }

    /// <summary>For a sampler: the smallest among the quantities that it follows.</summary>
    double? EffectiveSampleSize => null;

    /// <summary>The training set's own grid, and what is reported of the posterior. Ask before solving.</summary>
    PosteriorResult Describe();

    /// <summary>A solution for each of the falling values of λ. Each is valid until the next is asked for.</summary>
    IEnumerable<PathPoint> Solve(double[] lambdas);

    /// <summary>The λ of the sparsest model inside the credible region of this level.</summary>
    double LambdaAt(double level) => throw new NotSupportedException("This method cannot pick a model by its credible level.");
}

/// <param name="Lambda">Its λ.</param>
/// <param name="Coefficients">For each column of the standardised training set.</param>
/// <param name="Violation">Of the KKT conditions, where they are checked.</param>
/// <param name="Distance">(β − μ)ᵀΣ⁻¹(β − μ); NaN where there is no credible region, or nobody reads it.</param>
internal readonly record struct PathPoint(double Lambda, double[] Coefficients, double Violation = 0, double Distance = double.NaN);
