using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// Finds the v that its own update leaves in place. On wide data that update creeps, and each costs a factorisation, so this takes
/// secant steps in log v, within a bracket.
/// </summary>
internal sealed class VarianceSearch(double start, double least, double greatest, double tolerance)
{
    /// <summary>A factor of ten.</summary>
    private const double LongestStep = 2.3;

    private const double LeastSlope = 1e-3;

    private double _low = double.NegativeInfinity, _high = double.PositiveInfinity;
    private (double At, double Gap)? _last;
    private double? _slope;
    private double _at = Elementary.Log(start);

    public double Value { get; private set; } = start;

    /// <summary>For an update that has changed. Its slope is taken to be much as it was.</summary>
    public void Restart() => (_low, _high, _last) = (double.NegativeInfinity, double.PositiveInfinity, null);

    /// <summary>Takes the update's ratio to <see cref="Value"/>, and moves that on. False if it has settled.</summary>
    public bool Step(double ratio)
    {
        var gap = Elementary.Log(Math.Clamp(ratio, 1e-6, 1e6));
        if (_last is var (at, earlier))
        {
            _slope = Math.Clamp((earlier - gap) / (_at - at), LeastSlope, 2);
        }

        (_low, _high) = gap > 0 ? (_at, _high) : (_low, _at);
        var step = Math.Clamp(gap / (_slope ?? 0.3), -LongestStep, LongestStep);
        var next = _at + (_slope is null ? Math.CopySign(Math.Max(Math.Abs(step), 4 * tolerance), step) : step);
        next = Math.Clamp(next > _low && next < _high ? next : (_low + _high) / 2, Elementary.Log(least), Elementary.Log(greatest));
        if (!(Math.Abs(step) > 0 && Math.Abs(next - _at) >= tolerance))
        {
            return false;
        }

        (_last, _at, Value) = ((_at, gap), next, Elementary.Exp(next));
        return true;
    }
}
