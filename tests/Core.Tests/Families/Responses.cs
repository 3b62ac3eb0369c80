using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>Seeded samples with a link.</summary>
internal static class Responses
{
    public static TheoryData<ResponseFamily> WithLink => [ResponseFamily.Binomial, ResponseFamily.Poisson, ResponseFamily.Cox];

    /// <summary>Draws the response from each row's signal. Times are rounded, so that they tie, and some are 0.</summary>
    public static Sample Draw(this Sample sample, ResponseFamily family, int seed, Func<double[], double> signal = null)
    {
        var random = new SeededRandom(seed, 2);
        signal ??= row => (1.5 * row[0]) - row[1];
        var draws = Array.ConvertAll(sample.Rows, row => Family.Of(family).Draw(signal(row), centre: 0, random));
        return sample with
        {
            Response = Array.ConvertAll(draws, draw => Math.Round(draw.Response, 1)),
            Events = family == ResponseFamily.Cox ? Array.ConvertAll(draws, draw => draw.IsEvent) : null,
        };
    }

    /// <summary>An awkward design with offsets, under a family, a prior and ties that the seed decides.</summary>
    public static (Sample Sample, AnalysisOptions Options) Awkward(int seed)
    {
        var (sample, family, random) = (Sample.Awkward(seed), (ResponseFamily)(1 + (seed % 3)), new SeededRandom(seed, 3));
        var (first, mean) = (sample.Rows.Select(row => row[0]).ToList(), sample.Rows.Average(row => row[0]));
        sample = sample.Draw(family, seed, row => 6 * (row[0] - mean) / (first.Max() - first.Min()));
        var options = For(family);
        return (
            sample with { Offsets = seed % 2 == 0 ? Array.ConvertAll(sample.Rows, _ => random.NextNormal() / 2) : null },
            options with
            {
                Fit = options.Fit with { Prior = (PriorKind)random.NextIndex(2), Family = Family.Of(family, (Ties)random.NextIndex(2)) },
            });
    }

    public static AnalysisOptions For(ResponseFamily family, int? folds = null) =>
        new()
        {
            Lambdas = 20,
            Fit = new() { Family = Family.Of(family) },
            Validation = folds is { } count ? new() { Folds = count } : null
        };

    public static List<Code> Codes(this Analysis analysis) => [.. analysis.Warnings.Select(warning => warning.Code)];

    public static double[] Slopes(this Analysis analysis) => [.. analysis.Path.SelectMany(solution => solution.Coefficients)];
}
