using System.Numerics;
using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// The chance that a set's k cases are just those rows, given that it has k. That is the same for independent rows with any
/// intercept, so one is taken under which k is a likely count. The chance of that count is then a short sum of its characteristic
/// function, exact to rounding, and a set of any size takes time in proportion to its rows.
/// </summary>
internal sealed class CaseDraw
{
    /// <summary>The characteristic function is below e to the minus this at the angles that are left out.</summary>
    private const double Negligible = 40;

    private const int MostSteps = 200;

    /// <summary>For each row as if it were independent, the chance of the outcome that it did not have, and of the one it had.</summary>
    private double[] _other = [], _own = [];

    private readonly List<(Complex Turn, Complex Weight)> _angles = [];
    private int _cases, _count;

    /// <summary>Takes a set's links with those of its cases first, and returns its log-likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> links, int cases)
    {
        (_cases, _count) = (cases, links.Length);
        (_other, _own) = _other.Length < _count ? (new double[_count], new double[_count]) : (_other, _own);
        var (intercept, variance) = Centre(links);

        // Sampling the function at N angles adds the chances of the counts k ± N, which are 0 or lost in rounding.
        var angles = Math.Min(Math.Max(cases, _count - cases) + 1, (int)(9 * Math.Sqrt(variance)) + 28) | 1;
        var (step, turn, chance) = (OnCircle(2 * Math.PI / angles), Complex.One, 0.0);
        _angles.Clear();
        for (var angle = 0; 2 * angle < angles && variance * (1 - turn.Real) < Negligible; angle++, turn *= step)
        {
            Complex product = (angle == 0 ? 1.0 : 2.0) / angles;
            for (var row = 0; row < _count && angle > 0; row++)
            {
                product *= _own[row] + Flip(row, turn);
            }

            _angles.Add((turn, product));
            chance += product.Real;
        }

        for (var angle = 0; angle < _angles.Count; angle++)
        {
            _angles[angle] = (_angles[angle].Turn, _angles[angle].Weight / chance);
        }

        // The likelier outcomes' chances are multiplied, and the odds of the others are added as they stand.
        double sum = 0, likelier = 1 / chance;
        for (var row = 0; row < _count; row++)
        {
            sum += Math.Min(0, row < cases ? links[row] + intercept : -links[row] - intercept);
            likelier *= Math.Max(_own[row], _other[row]);
            (sum, likelier) = likelier < 1e-200 ? (sum + Elementary.Log(likelier), 1) : (sum, likelier);
        }

        return sum + Elementary.Log(likelier);
    }

    /// <summary>For each row of the last set, the chance of the outcome that it did not have, given the count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flips(Span<double> chances)
    {
        for (var row = 0; row < _count; row++)
        {
            double sum = 0;
            foreach (var (turn, weight) in _angles)
            {
                sum += (weight * FlipShare(row, turn)).Real;
            }

            chances[row] = Math.Clamp(sum, 0, 1);
        }
    }

    /// <summary>For each row, the covariance of its outcome with that of each row before it, times minus the factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Pairs(ReadOnlySpan<double> flips, double factor)
    {
        var (pairs, width) = (new double[_count][], (2 * _angles.Count) + 1);
        double[] shares = new double[_count * width], weighted = new double[width];
        for (var row = 0; row < _count; row++)
        {
            var own = shares.AsSpan(row * width, width);
            for (var angle = 0; angle < _angles.Count; angle++)
            {
                var share = FlipShare(row, _angles[angle].Turn);
                var product = _angles[angle].Weight * share;
                (own[2 * angle], own[(2 * angle) + 1]) = (share.Real, share.Imaginary);
                (weighted[2 * angle], weighted[(2 * angle) + 1]) = (product.Real, -product.Imaginary);
            }

            (own[^1], weighted[^1], pairs[row]) = (flips[row], -flips[row], new double[row]);
            for (var other = 0; other < row; other++)
            {
                var covariance = Vectors.Dot(weighted, shares.AsSpan(other * width, width));
                pairs[row][other] = factor * Math.Max(0, row < _cases == other < _cases ? -covariance : covariance);
            }
        }

        return pairs;
    }

    /// <summary>By the series, as the runtime's sine differs between systems.</summary>
    private static Complex OnCircle(double angle)
    {
        var sum = Complex.One;
        for (var power = 26; power > 0; power--)
        {
            sum = 1 + (new Complex(0, angle / power) * sum);
        }

        return sum;
    }

    /// <summary>Another outcome takes one case off the count, or adds one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex Flip(int row, Complex turn) =>
        new(_other[row] * turn.Real, _other[row] * (row < _cases ? -turn.Imaginary : turn.Imaginary));

    /// <summary>The number of angles is odd, so none is π and the divisor is never 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex FlipShare(int row, Complex turn) => Flip(row, turn) / (_own[row] + Flip(row, turn));

    /// <summary>An intercept that expects k cases to within a quarter, by Newton's method in a bracket; and the count's variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Intercept, double Variance) Centre(ReadOnlySpan<double> links)
    {
        double least = double.PositiveInfinity, greatest = double.NegativeInfinity, mean = 0;
        foreach (var link in links)
        {
            (least, greatest, mean) = (Math.Min(least, link), Math.Max(greatest, link), mean + (link / _count));
        }

        var odds = Elementary.Log((double)_cases / (_count - _cases));
        double low = odds - greatest, high = odds - least, intercept = odds - mean;
        for (var step = 1; ; step++)
        {
            for (var row = 0; row < _count; row++)
            {
                _other[row] = -Math.Abs(links[row] + intercept);
            }

            Elementary.Exp(_other.AsSpan(0, _count));
            double excess = 0, variance = 0;
            for (var row = 0; row < _count; row++)
            {
                var greater = 1 / (1 + _other[row]);
                var lesser = _other[row] * greater;
                (_own[row], _other[row]) = links[row] + intercept > 0 == row < _cases ? (greater, lesser) : (lesser, greater);
                (excess, variance) = (excess + (row < _cases ? -_other[row] : _other[row]), variance + (lesser * greater));
            }

            if (Math.Abs(excess) < 0.25 || step == MostSteps)
            {
                return (intercept, variance);
            }

            (low, high) = excess < 0 ? (intercept, high) : (low, intercept);
            intercept = intercept - (excess / variance) is var next && next > low && next < high ? next : (low + high) / 2;
        }
    }
}
