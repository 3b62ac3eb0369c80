using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Judges from a column's digits how much it was rounded, be it to decimals or to significant digits.</summary>
internal static class Rounding
{
    private const int SampledRows = 64;
    private const int MostDigits = 12;

    // With fewer rows, unrelated columns agree within their rounding by chance.
    private const int FewestRows = 10;

    // Values in steps this coarse, such as 0, 1 and 2, are counts or codes, and exact.
    private const double CoarsestStep = 0.25;

    /// <summary>The standard deviation of the rounding errors, as a share of the column's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RelativeError(ReadOnlySpan<double> x, double spread)
    {
        Span<double> magnitudes = stackalloc double[2 * SampledRows];
        var (count, digits, finest) = (0, 1, double.PositiveInfinity);
        for (var row = 0; row < x.Length; row += Math.Max(1, x.Length / SampledRows))
        {
            if (Math.Abs(x[row]) is > 1e-290 and var size)
            {
                var magnitude = magnitudes[count++] = Math.Pow(10, Math.Floor(Math.Log10(size)));
                var (own, step) = (1, magnitude);
                for (; own < MostDigits && Math.Abs(size - (step * Math.Round(size / step))) > 1e-14 * size; own++)
                {
                    step /= 10;
                }

                (digits, finest) = (Math.Max(digits, own), Math.Min(finest, step));
            }
        }

        double squares = 0, lastDigit = Math.Pow(10, 1 - digits);
        foreach (var magnitude in magnitudes[..count])
        {
            var step = Math.Max(finest, magnitude * lastDigit) / spread;
            squares += step * step / count;
        }

        // An error that is uniform within a step has a twelfth of its square as its variance.
        return x.Length >= FewestRows && squares <= CoarsestStep * CoarsestStep ? Math.Sqrt(squares / 12) : 0;
    }
}
