using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Tabular.Simulations;

/// <summary>Subjects seen at irregular times t, with six covariates whose coefficients are functions of t.</summary>
internal sealed class VaryingSimulation(int size) : Simulation
{
    public const int LeastSize = 6;

    private const int PaperSubjects = 50;
    private const int PlannedVisits = 20;
    private const double SkipChance = 0.6;

    // A row is t, the subject, and then x1, x2, …
    private const int Time = 0, Subject = 1, FirstX = 2;

    public override IReadOnlyList<string> CovariateNames { get; } = ["t", "subject", .. Numbered("x", size)];

    public override IReadOnlyList<string> TrueGroups => [.. Numbered("x", LeastSize).Select(name => $"vc({name}, t, df=8)")];

    public override string SubjectColumn => "subject";

    /// <summary>By the midpoint rule over t, which is uniform. Only x1 and x6 have a mean other than 0.</summary>
    public override double Centre => Enumerable.Range(0, 1000 * PlannedVisits).Select(step => 0.5 + ((step + 0.5) / 1000))
        .Average(t => (TrueCoefficient(1, t) * ((t / 10) + 1)) + (TrueCoefficient(6, t) * 1.5 * Math.Exp(t / 40)));

    protected override string Terms => "vc(., t, df=8) - subject";

    /// <summary>The paper's β⁰(t) for the covariate x1, x2, …, numbered from 1.</summary>
    public static double TrueCoefficient(int covariate, double t) => covariate switch
    {
        1 => 10 * Math.Sin(Math.PI * t / 15),
        2 => 6 - (0.6 * t),
        3 => (2 * Math.Sin(Math.PI * (t - 25) / 8)) - 1,
        4 => (2 * Math.Cos(Math.PI * (t - 25) / 15)) + 1,
        5 => 2 + (10 / (1 + Math.Exp(10 - t))),
        6 => -5,
        _ => 0,
    };

    public override double TrueMean(ReadOnlySpan<double> covariates)
    {
        double mean = 0;
        for (var x = 0; x < LeastSize; x++)
        {
            mean += covariates[FirstX + x] * TrueCoefficient(x + 1, covariates[Time]);
        }

        return mean;
    }

    protected override IEnumerable<double[]> DefaultSample(IEnumerable<double[]> rows) =>
        rows.TakeWhile(row => row[Subject] <= PaperSubjects);

    protected override IEnumerable<double[]> DrawCovariates(SeededRandom random)
    {
        for (var subject = 1; ;)
        {
            double[]? previous = null;
            for (var visit = 1; visit <= PlannedVisits; visit++)
            {
                if (random.NextUniform() >= SkipChance)
                {
                    yield return previous = DrawVisit(random, subject, Round(visit + random.NextUniform() - 0.5), previous);
                }
            }

            subject += previous is null ? 0 : 1;
        }
    }

    private double[] DrawVisit(SeededRandom random, int subject, double t, double[]? previous)
    {
        var row = new double[FirstX + size];
        (row[Time], row[Subject]) = (t, subject);
        var x = row.AsSpan(FirstX);
        x[0] = Round((t / 10) + (2 * random.NextUniform()));
        for (var column = 1; column < 5; column++)
        {
            x[column] = Round(Math.Sqrt((1 + x[0]) / (2 + x[0])) * random.NextNormal());
        }

        x[5] = Round((1.5 * Math.Exp(t / 40)) + random.NextNormal());

        // A covariance of 0.5^|t − s| makes a Markov process, so each visit needs only the one before.
        var correlation = previous is null ? 0 : Math.Pow(0.5, t - previous[Time]);
        var fresh = Math.Sqrt(1 - (correlation * correlation));
        for (var column = LeastSize; column < size; column++)
        {
            x[column] = Round((correlation * (previous?[FirstX + column] ?? 0)) + (fresh * random.NextNormal()));
        }

        return row;
    }
}
