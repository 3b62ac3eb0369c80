using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>
/// A positive estimate that follows each cycle's value, and less closely after each wide swing. With one wild count, a low
/// dispersion lets the fit chase that row, which raises the dispersion, and the cycles would go round for ever.
/// </summary>
internal sealed class DampedEstimate
{
    /// <summary>In logarithms: a factor of about 1.6.</summary>
    private const double WideSwing = 0.5;

    private double? _value;
    private double _lastWideGap;
    private double _share = 1;

    public double Follow(double target)
    {
        var gap = Elementary.Log(target / (_value ?? target));
        if (Math.Abs(gap) > WideSwing)
        {
            (_share, _lastWideGap) = (gap * _lastWideGap < 0 ? _share / 2 : _share, gap);
        }

        return (_value = _share == 1 ? target : target * Elementary.Exp((_share - 1) * gap)).Value;
    }
}
