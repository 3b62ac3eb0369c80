using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Randomness;

/// <summary>
/// The samplers' draws. Written out because a chain must stay the same in every release, and because MathNet's inverse
/// Gaussian loses every digit at the shapes that a shrunken coefficient gives it.
/// </summary>
internal sealed class Variates(SeededRandom random)
{
    private double _spareNormal = double.NaN;

    public double Uniform() => random.NextUniform();

    /// <summary>Standard normal, two at a time by Marsaglia's polar method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Normal()
    {
        if (_spareNormal is var spare && !double.IsNaN(spare))
        {
            _spareNormal = double.NaN;
            return spare;
        }

        while (true)
        {
            double first = (2 * Uniform()) - 1, second = (2 * Uniform()) - 1, square = (first * first) + (second * second);
            if (square < 1)
            {
                var scale = Math.Sqrt(-2 * Math.Log(square) / square);
                _spareNormal = second * scale;
                return first * scale;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = Normal();
        }
    }

    /// <summary>With rate 1, by Marsaglia and Tsang's cubed normal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Pow(Uniform(), 1 / shape);
        }

        double centre = shape - (1.0 / 3), spread = 1 / Math.Sqrt(9 * centre);
        while (true)
        {
            double normal = Normal(), uniform = Uniform();
            double root = 1 + (spread * normal), cube = root * root * root, square = normal * normal;

            // The first bound nearly always spares the logarithms.
            if (root > 0 && (uniform < 1 - (0.0331 * square * square)
                || Math.Log(uniform) < (square / 2) + (centre * (1 - cube + Math.Log(cube)))))
            {
                return centre * cube;
            }
        }
    }

    /// <summary>σ², given the prior's shape, so many normal terms, and the posterior's rate.</summary>
    public double NoiseVariance(double shape, double terms, double rate) => rate / Gamma(shape + (Math.Max(1, terms) / 2));

    public double Beta(double first, double second)
    {
        var part = Gamma(first);
        return part / (part + Gamma(second));
    }

    /// <summary>Picks one of the two roots that map to a χ²₁ draw. Their form has no subtraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double InverseGaussian(double mean, double shape)
    {
        var normal = Normal();
        var half = mean * normal * normal / (2 * shape);
        var ratio = 1 + half + Math.Sqrt(half * (half + 2));
        return Uniform() * (ratio + 1) <= ratio ? mean / ratio : mean * ratio;
    }
}
