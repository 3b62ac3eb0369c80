using MathNet.Numerics.RootFinding;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>The interval of a coefficient that runs off without end: the values that its likelihood ratio test does not reject.</summary>
internal static class ProfileLimits
{
    /// <summary>A limit that is not within 2¹² standard errors of 0 counts as infinite.</summary>
    private const int MostDoublings = 12;

    /// <param name="rise">Of the deviance, with the coefficient held at a value.</param>
    /// <param name="estimate">Where the fit stopped. The interval is open on that side.</param>
    /// <param name="error">The coefficient's standard error at β = 0, which sets the scale of the search.</param>
    /// <param name="reach">The root of the rise at which the test rejects.</param>
    public static (double Lower, double Upper) Of(Func<double, double> rise, double estimate, double error, double reach)
    {
        var side = estimate < 0 ? -1 : 1;
        double Excess(double value) => Math.Sqrt(Math.Max(0, rise(value))) - reach;

        var (inside, outside, limit) = (estimate, 0.0, side * double.NegativeInfinity);
        for (var doubling = 0; doubling <= MostDoublings && double.IsFinite(reach); doubling++)
        {
            if (Excess(outside) > 0)
            {
                var (low, high) = (Math.Min(inside, outside), Math.Max(inside, outside));
                limit = Brent.TryFindRoot(Excess, low, high, 1e-4, 60, out var root) ? root : outside;
                break;
            }

            (inside, outside) = (outside, -side * Math.ScaleB(error, doubling));
        }

        return side < 0 ? (double.NegativeInfinity, limit) : (limit, double.PositiveInfinity);
    }
}
