using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Tabular.Simulations;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>Not one of the paper's: four in five uniform covariates matter a little, and together as much as the noise.</summary>
internal sealed class DenseSimulation(int size) : Simulation
{
    public const int LeastSize = 5;

    private readonly int[] _active = [.. Enumerable.Range(1, size).Where(number => number % LeastSize != 0)];

    public override IReadOnlyList<string> CovariateNames { get; } = [.. Numbered("z", size)];

    public override IReadOnlyList<string> TrueGroups => [.. _active.Select(number => $"ns(z{number}, df=4)")];

    public override double Centre => 0;

    protected override string Terms => "ns(., df=4)";

    /// <summary>Half and whole cosine waves take turns. Each has the variance ½.</summary>
    public override double TrueMean(ReadOnlySpan<double> covariates)
    {
        double sum = 0;
        foreach (var number in _active)
        {
            sum += Math.Cos(Math.PI * (2 - (number % 2)) * covariates[number - 1]);
        }

        return sum * Math.Sqrt(2.0 / _active.Length);
    }

    protected override IEnumerable<double[]> DrawCovariates(SeededRandom random) =>
        Enumerable.Repeat(size, int.MaxValue)
            .Select(count => Enumerable.Range(0, count).Select(_ => Round(random.NextUniform())).ToArray());
}
