using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class BinomialFamily() : LikelihoodFamily(ResponseFamily.Binomial, ResponseShape.TwoClasses, new(
    "log odds", "odds ratio", "no event, or nothing but events", "predict the outcome of some rows without fail")
{
    NullModel = "predicts its training rows' share of events for every row",
    Dispersed = "binomial counts",
    DispersionAdvice = "quasi-binomial model does, but its deviance may rest on a few rows. Look for outliers, or for what a row's "
        + "trials have in common",
})
{
    /// <summary>Nearly separable classes skew the posterior, so that Laplace's evidence picks far too small a variance.</summary>
    public override double[] BackgroundMultiples => [1, 8, 64, 512];

    public override Family WithStrata => All.First(family => family.IsConditional);

    public override double InverseLink(double link) => 1 / (1 + Elementary.Exp(-link));

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        if (rows.Trials is [])
        {
            names.RefuseAny(rows.Response, value => value is not (0 or 1), "a binary response must be 0 or 1");
        }
        else
        {
            TurnIntoShares(rows.Response, rows.Trials, names, warn);
        }

        names.RefuseConstant(rows.Response);
    }

    public override bool[] Events(Outcomes rows) => Array.ConvertAll(rows.Response, value => value > 0);

    public override Predicate<int>[] SeparableOutcomes(Outcomes rows) => [row => rows.Response[row] > 0, row => rows.Response[row] < 1];

    /// <summary>A row of many trials holds many events, but few such rows cannot bear many columns.</summary>
    public override double InformativeEvents(Outcomes rows)
    {
        var (count, successes) = (EventCount(rows), rows.Successes);
        return Math.Clamp(Math.Min(successes, rows.Trials.Sum() - successes), count, 4 * count);
    }

    public override (double, bool) Draw(double signal, double centre, SeededRandom random) =>
        (random.NextUniform() < InverseLink(signal - centre) ? 1 : 0, false);

    public override Likelihood Likelihood(Outcomes ordered) =>
        ordered.Trials is [] ? new BinomialLikelihood(ordered) : new TrialsLikelihood(ordered);

    public override SetTerms TermsOf(double rows, double weight, double events) => new(events * (1 - (events / weight)));

    /// <summary>The AUC and the Brier score are those of the single trials.</summary>
    public override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows)
    {
        var scored = all.Take(scoredRows);
        var single = scored.Trials is [] ? scored : scored.AsSingleTrials();
        var (likelihood, pairs) = (Likelihood(scored), Concordance.OfClasses(single));
        double[] OfSingle(double[] links) => scored.Trials is [] ? links : [.. links, .. links];
        return new(
            scored, (_, links) => likelihood.Deviance(links),
            (Metric.Auc, pairs.Pairs, links => pairs.Concordant(OfSingle(links))),
            (Metric.Brier, single.Weights.Sum(), links => SquaredErrors(single, OfSingle(links))));
    }

    private static void TurnIntoShares(double[] successes, double[] trials, ResponseNames names, Action<Diagnostic> warn)
    {
        names.RefuseAny(successes, count => count < 0, "a count of successes cannot be negative");
        static bool IsWhole(double count) => Math.Abs(count - Math.Round(count)) < 1e-6;
        if (Enumerable.Range(0, trials.Length).Where(row => !IsWhole(successes[row]) || !IsWhole(trials[row])).ToList() is [_, ..] rows)
        {
            warn(new(Code.FractionalCounts,
                $"{names.Locate(rows[0])}: the counts of {names.Response} are not whole numbers, as in "
                + $"{Wording.Count(rows.Count, "row")}. They count as so many trials, so give counts, and not shares or percentages."));
        }

        for (var row = 0; row < trials.Length; row++)
        {
            successes[row] /= trials[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SquaredErrors(Outcomes outcomes, double[] links)
    {
        double[] odds = [.. links];
        Elementary.Exp(odds);
        double sum = 0;
        for (var row = 0; row < odds.Length; row++)
        {
            var error = outcomes.Response[row] - 1 + (1 / (1 + odds[row]));
            sum += outcomes.Weights[row] * error * error;
        }

        return sum;
    }
}
