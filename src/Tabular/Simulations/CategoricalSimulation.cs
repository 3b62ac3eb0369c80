using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Tabular.Simulations;

/// <summary>Factors with the levels 1, 2 and 3. The first two matter, and so does their interaction.</summary>
internal sealed class CategoricalSimulation(int size) : Simulation
{
    public const int LeastSize = 2;

    // By level of z1, then of z2.
    private static readonly double[] FirstEffect = [0, 2, -1], SecondEffect = [0, 4.5, 5];
    private static readonly double[][] JointEffect = [[0, 0, 0], [0, 1.5, -3.5], [0, 2, 4]];

    public override IReadOnlyList<string> CovariateNames { get; } = [.. Numbered("z", size)];

    public override IReadOnlyList<string> TrueGroups => ["factor(z1)", "factor(z2)", "factor(z1):factor(z2)"];

    public override double Centre => Enumerable.Range(1, 3).Sum(second =>
        (0.3 * TrueMean([1, second])) + (0.65 * TrueMean([2, second])) + (0.05 * TrueMean([3, second]))) / 3;

    protected override string Terms => "(factor(.))^2";

    public override double TrueMean(ReadOnlySpan<double> covariates)
    {
        int first = (int)covariates[0] - 1, second = (int)covariates[1] - 1;
        return FirstEffect[first] + SecondEffect[second] + JointEffect[first][second];
    }

    protected override IEnumerable<double[]> DrawCovariates(SeededRandom random)
    {
        while (true)
        {
            yield return [.. Enumerable.Range(1, size).Select(factor => Level(factor, random.NextUniform()))];
        }
    }

    private static double Level(int factor, double uniform)
    {
        var (first, second) = factor switch
        {
            1 => (0.3, 0.65),
            3 => (0.2, 0.5),
            4 => (0.5, 0.2),
            _ => (1.0 / 3, 1.0 / 3),
        };
        return uniform < first ? 1 : uniform < first + second ? 2 : 3;
    }
}
