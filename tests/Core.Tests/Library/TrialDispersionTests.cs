using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Tests.Library;

/// <summary>Simulated rows of 20 to 200 trials, whose log odds depend on the first of 20 columns, and perhaps on the row itself.</summary>
public sealed class TrialDispersionTests
{
    private const int Rows = 150, Columns = 20;

    [Theory]
    [InlineData(PriorKind.Horseshoe, 0)]
    [InlineData(PriorKind.Horseshoe, 0.8)]
    [InlineData(PriorKind.Hybrid, 0.8)]
    public void What_the_trials_of_a_row_share_is_reported_and_not_taken_for_signal(PriorKind prior, double shared)
    {
        var falseGroups = Enumerable.Range(1, 4).Sum(seed =>
        {
            var fit = Vgpencr.Fit(Draw(seed, shared), new() { Family = ResponseFamily.Binomial, Prior = prior, CredibleLevel = 0.5 });

            Assert.Equal(shared > 0, fit.Warnings.Any(warning => warning.Contains("as a quasi-binomial model does")));
            Assert.Contains("0", fit.Model.SelectedGroups);
            return fit.Model.SelectedGroups.Count - 1;
        });

        Assert.InRange(falseGroups, 0, 4);
    }

    private static GroupedData Draw(int seed, double shared)
    {
        var (random, x, successes, trials) = (new SeededRandom(seed), new double[Rows, Columns], new double[Rows], new double[Rows]);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                x[row, column] = random.NextNormal();
            }

            var chance = 1 / (1 + Math.Exp(1 - x[row, 0] - (shared * random.NextNormal())));
            trials[row] = 20 + random.NextIndex(181);
            successes[row] = Enumerable.Range(0, (int)trials[row]).Count(_ => random.NextUniform() < chance);
        }

        return new(x, successes, [.. Enumerable.Range(0, Columns).Select(column => $"{column}")]) { Trials = trials };
    }
}
