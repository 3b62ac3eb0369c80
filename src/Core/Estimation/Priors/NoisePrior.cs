using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>
/// The inverse-gamma prior on σ² in one fit. The response is standardised, so a fixed rate is vague only while the noise
/// is a fair part of it. Where nearly all is explained, the rate and the kept groups' prior would put a floor under σ².
/// From then on a vague prior takes its scale from the residual.
/// </summary>
internal sealed class NoisePrior(double shape, double rate, bool isVague = true)
{
    /// <summary>A kept coefficient's prior precision, over that of the noise.</summary>
    public const double KeptPrecision = 1e-6;

    /// <summary>A residual below this share of the response's sum of squares is lost in the rounding of the moments.</summary>
    public const double RoundingShare = 1e-14;

    /// <summary>The most that the fixed terms may add to σ². In the paper's designs they add under a tenth.</summary>
    private const double LargestInflation = 0.25;

    private bool _followsResidual;

    public double Shape => shape;

    public double Rate { get; private set; } = rate;

    /// <summary>For each group, the prior variance over σ² that a chain starts from. A kept group's never changes.</summary>
    public static double[] StartingVariances(GroupLayout groups) =>
        [.. Enumerable.Range(0, groups.Count).Select(group => groups.IsKept(group) ? 1 / KeptPrecision : 1)];

    /// <summary>‖β‖² over the kept groups.</summary>
    public static double KeptSquares(GroupLayout groups, double[] coefficients)
    {
        double sum = 0;
        for (var group = 0; group < groups.Count; group++)
        {
            sum += groups.IsKept(group) ? Vectors.SumOfSquares(groups.Part<double>(coefficients, group)) : 0;
        }

        return sum;
    }

    /// <summary>The rate of 1/σ² after n rows, where <paramref name="squares"/> holds the residuals' and the prior's terms.</summary>
    public double PosteriorRate(double n, double squares, double keptSquares)
    {
        var fromKept = KeptPrecision * keptSquares;
        _followsResidual |= isVague && (2 * Rate) + fromKept > LargestInflation * (squares - fromKept);
        if (_followsResidual)
        {
            // This rate maximises the evidence.
            squares = Math.Max(squares - fromKept, RoundingShare * n);
            Rate = shape * squares / n;
        }

        return Rate + (squares / 2);
    }
}
