using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class BinomialFamily() : LikelihoodFamily(ResponseFamily.Binomial, ResponseShape.TwoClasses, new(
    "log odds", "odds ratio", "no event, or nothing but events", "predict the outcome of some rows without fail")
{
    NullModel = "predicts its training rows' share of events for every row",
})
{
    /// <summary>Nearly separable classes skew the posterior, so that Laplace's evidence picks far too small a variance.</summary>
    public override double[] BackgroundMultiples => [1, 8, 64, 512];

    public override Family WithStrata => All.First(family => family.IsConditional);

    public override double InverseLink(double link) => 1 / (1 + Elementary.Exp(-link));

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        names.RefuseAny(rows.Response, value => value is not (0 or 1), "a binary response must be 0 or 1");
        names.RefuseConstant(rows.Response);
    }

    public override bool[] Events(Outcomes rows) => Array.ConvertAll(rows.Response, value => value > 0);

    public override Predicate<int>[] SeparableOutcomes(Outcomes rows) => [row => rows.Response[row] > 0, row => rows.Response[row] == 0];

    public override (double, bool) Draw(double signal, double centre, SeededRandom random) =>
        (random.NextUniform() < InverseLink(signal - centre) ? 1 : 0, false);

    public override Likelihood Likelihood(Outcomes ordered) => new BinomialLikelihood(ordered);

    public override SetTerms TermsOf(double rows, double weight, double events) => new(events * (1 - (events / weight)));

    public override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows)
    {
        var scored = all.Take(scoredRows);
        var (likelihood, pairs) = (Likelihood(scored), Concordance.OfClasses(scored));
        return new(
            scored, (_, links) => likelihood.Deviance(links),
            (Metric.Auc, pairs.Pairs, pairs.Concordant), (Metric.Brier, scored.Weights.Sum(), links => SquaredErrors(scored, links)));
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
