using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Core;

/// <summary>
/// The options of the estimator and its path, with the command line's defaults. A value out of range throws as it is set.
/// </summary>
public sealed class VgpencrOptions
{
    private static readonly AnalysisOptions Defaults = new();

    /// <summary>The kind of response: Gaussian by default.</summary>
    public ResponseFamily Family { get; init => field = Arguments.InRange(value, Enum.IsDefined(value), "one of the named families"); }

    /// <summary>For <see cref="ResponseFamily.Cox"/>: Efron's way by default.</summary>
    public Ties Ties { get; init => field = Arguments.InRange(value, Enum.IsDefined(value), "one of the named ways"); }

    /// <summary>The paper's horseshoe by default.</summary>
    public PriorKind Prior { get; init => field = Arguments.InRange(value, Enum.IsDefined(value), "one of the named priors"); }

    /// <summary>The number of λ values on the path: from 2 to 10,000, and 100 by default.</summary>
    public int LambdaCount { get; init => field = Arguments.InRange(value, value is >= 2 and <= 10_000, "from 2 to 10,000"); } =
        Defaults.Lambdas;

    /// <summary>For <see cref="Vgpencr.Fit"/>: also return the model at this λ.</summary>
    public double? Lambda { get; init => field = value is { } lambda ? Arguments.Positive(lambda) : null; }

    /// <summary>
    /// For <see cref="Vgpencr.Fit"/>: also return the sparsest model inside the credible region of this level, such as 0.95.
    /// </summary>
    public double? CredibleLevel { get; init => field = Arguments.InRange(value, value is null or (> 0 and < 1), "above 0 and below 1"); }

    /// <summary>Whether the posterior is fitted on all groups, or on a working set: by the size of the data by default.</summary>
    public PosteriorKind Posterior { get; init => field = Arguments.InRange(value, Enum.IsDefined(value), "one of the named kinds"); }

    /// <summary>The horseshoe's global scale τ. The default, null, is 1/n, or 1 over the information; a larger one shrinks less.</summary>
    public double? Tau { get; init => field = Arguments.InRange(value, value is null or (>= 1e-30 and <= 1e30), "from 1e-30 to 1e30"); }

    /// <summary>CAVI stops when the ELBO changes by less than this share of its size: 1e-4 by default.</summary>
    public double Tolerance { get; init => field = Arguments.Positive(value); } = Defaults.Fit.Cavi.Tolerance;

    /// <summary>CAVI stops, with a warning, after this many cycles: 500 by default.</summary>
    public int MaxCycles { get; init => field = Arguments.AtLeast(value, 2); } = Defaults.Fit.Cavi.MaxCycles;

    /// <summary>The largest violation of the path's optimality (KKT) conditions.</summary>
    public double PathTolerance { get; init => field = Arguments.Positive(value); } = Defaults.Fit.PathTolerance;

    /// <summary>Whether each fit scales the columns, as it does by default. Coefficients are in the data's units either way.</summary>
    public bool Standardize { get; init; } = Defaults.Fit.Standardize;

    /// <summary>The most threads to compute on: one for each core by default. Results do not depend on it.</summary>
    public int MaxThreads { get; init => field = Arguments.AtLeast(value, 1); } = Environment.ProcessorCount;
}
