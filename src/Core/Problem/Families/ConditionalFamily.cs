using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>A binary response in matched sets: conditional logistic regression.</summary>
internal sealed class ConditionalFamily() : LikelihoodFamily(ResponseFamily.Binomial, ResponseShape.TwoClasses, new(
    "log odds", "odds ratio", "no set with both a case and a control", "tell the cases of some sets from their controls without fail")
{
    NullModel = "gives every row of a set the same odds",
    NullModelWithOffset = "has the offset alone",
})
{
    public override bool HasIntercept => false;

    public override bool IsConditional => true;

    public override Family WithStrata => this;

    /// <inheritdoc cref="BinomialFamily.BackgroundMultiples"/>
    public override double[] BackgroundMultiples => [1, 8, 64, 512];

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        names.RefuseAny(rows.Response, value => value is not (0 or 1), "a binary response must be 0 or 1");
        names.RefuseConstant(rows.Response);
        if (LacksEvents(rows))
        {
            throw new InputException(Code.NothingToFit,
                $"The response {names.Response} is the same within every stratum, so no set has both a case and a control to compare. "
                + $"The strata must name the matched sets.");
        }
    }

    public override bool[] Events(Outcomes rows) => Array.ConvertAll(rows.Response, value => value > 0);

    /// <summary>Only the rows of sets with both outcomes count.</summary>
    public override Predicate<int>[] SeparableOutcomes(Outcomes rows)
    {
        var outcomes = new int[rows.Strata.DefaultIfEmpty().Max() + 1];
        for (var row = 0; row < rows.Count; row++)
        {
            outcomes[rows.StratumOf(row)] |= rows.Response[row] > 0 ? 1 : 2;
        }

        bool IsMixed(int row) => outcomes[rows.StratumOf(row)] == 3;
        return [row => rows.Response[row] > 0 && IsMixed(row), row => rows.Response[row] == 0 && IsMixed(row)];
    }

    /// <summary>Rows that are drawn so follow the conditional model in sets of any kind.</summary>
    public override (double, bool) Draw(double signal, double centre, SeededRandom random) => Of(Kind).Draw(signal, centre, random);

    public override int[] Order(Outcomes all, int[] rows) => ConditionalLikelihood.Order(all, rows);

    public override Likelihood Likelihood(Outcomes ordered) => new ConditionalLikelihood(ordered);

    /// <summary>Folds hold whole sets, so held-out rows need no others. C compares each case with the controls of its set.</summary>
    public override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows)
    {
        var scored = all.Take(scoredRows);
        var order = Order(scored, [.. Enumerable.Range(0, scored.Count)]);
        var (likelihood, pairs) = (Likelihood(scored.Take(order)), Concordance.OfClasses(scored));
        return new(
            scored, (_, links) => likelihood.Deviance(Array.ConvertAll(order, row => links[row])),
            (Metric.Concordance, pairs.Pairs, pairs.Concordant));
    }
}
