using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Tabular.Simulations;

/// <summary>Uniform covariates, four of which act through smooth functions.</summary>
internal sealed class AdditiveSimulation(int size) : Simulation
{
    public const int LeastSize = 5;

    public override IReadOnlyList<string> CovariateNames { get; } = [.. Numbered("z", size)];

    public override IReadOnlyList<string> TrueGroups => ["ns(z1, df=4)", "ns(z3, df=4)", "ns(z4, df=4)", "ns(z5, df=4)"];

    public override double Centre => (10 / Math.PI) - (2.5 / 6) + (Math.E - 1) + 1.5;

    protected override string Terms => "ns(., df=4)";

    public override double TrueMean(ReadOnlySpan<double> covariates) => covariates is [var z1, _, var z3, var z4, var z5, ..]
        ? (5 * Math.Sin(Math.PI * z1)) + (2.5 * ((z3 * z3) - 0.5)) + Math.Exp(z4) + (3 * z5)
        : throw new ArgumentException("The truth needs five covariates.", nameof(covariates));

    protected override IEnumerable<double[]> DrawCovariates(SeededRandom random)
    {
        while (true)
        {
            var z = new double[size];
            for (var column = 0; column < size; column++)
            {
                z[column] = Round(random.NextUniform());
            }

            yield return z;
        }
    }
}
