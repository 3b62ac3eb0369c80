using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Families;

/// <summary>A family whose quadratic holds only near one β, so that a fit passes over the rows again and again.</summary>
internal abstract class LikelihoodFamily : Family
{
    /// <summary>What rows have if they lack events.</summary>
    public abstract string Lack { get; }

    /// <summary>The rows in the order that the likelihood needs.</summary>
    public virtual int[] Order(Outcomes all, int[] rows) => rows;

    public abstract Likelihood Likelihood(Outcomes ordered);

    public abstract bool LacksEvents(Outcomes outcomes);

    /// <summary>The likelihood of a split's training rows, on the groups that it <paramref name="includes"/>, or on all.</summary>
    public Expansion Expand(
        DesignMatrix matrix, Split split, int[] rows, bool standardize, Workspace workspace, Func<int, bool>? includes = null)
    {
        var all = matrix.Dataset.Header.Outcomes!;
        var outcomes = all.Take(rows = Order(all, rows));
        return LacksEvents(outcomes)
            ? throw new InputException(Code.NoEvents,
                $"The rows outside fold {split.Fold}{(split.InnerFold > 0 ? $" and its inner fold {split.InnerFold}" : "")} have {Lack}, "
                + $"so no model can be fitted to them. Cross-validation needs the events spread over several folds.")
            : Expansion.Of(Calibrated(outcomes), matrix, rows, standardize, workspace, includes);
    }

    /// <summary>
    /// Weights that depend on the outcome, as those of sampled controls do, can make hundreds of events count as a few once their mean
    /// is 1. So where the null model's residuals show more information than the weights claim, the weights grow to match.
    /// </summary>
    public Likelihood Calibrated(Outcomes ordered)
    {
        var likelihood = Likelihood(ordered);
        return !ordered.HasEqualWeights && likelihood.NullDesignEffect() is > 0 and < 1 and var effect
            ? Likelihood(ordered.WithWeightsScaled(1 / effect))
            : likelihood;
    }

    public override TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null)
    {
        var (all, items) = (matrix.Dataset.Header.Outcomes!, matrix.Dataset.Items.Divide(split));
        var expansion = Expand(matrix, split, items.Training, standardize, workspace);
        expansion.MoveTo(centre ?? new double[expansion.Scaling.Groups.Columns]);
        var scored = new RowBatches(matrix, items.Scored, workspace.HeldOut.Take(), workspace);
        var scorer = new LikelihoodScorer(expansion, scored, Scores(all, expansion.RowNumbers, items.Scored, expansion.Likelihood));
        return new TrainingSet(split, expansion.Scaling, expansion.Expand(), scorer)
        {
            Expansion = expansion,
            LacksHeldOutEvents = items.Scored.Length > 0 && LacksEvents(all.Take(items.Scored)),
        };
    }

    protected abstract HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows, Likelihood training);
}

internal sealed class BinomialFamily : LikelihoodFamily
{
    public override string Lack => "no event, or nothing but events";

    public override bool LacksEvents(Outcomes outcomes) => !outcomes.Response.AsSpan().ContainsAnyExcept(outcomes.Response[0]);

    public override Likelihood Likelihood(Outcomes ordered) => new BinomialLikelihood(ordered);

    protected override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows, Likelihood training)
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

internal sealed class PoissonFamily : LikelihoodFamily
{
    public override string Lack => "no count above 0";

    public override bool LacksEvents(Outcomes outcomes) => !outcomes.Response.AsSpan().ContainsAnyExcept(0);

    public override Likelihood Likelihood(Outcomes ordered) => new PoissonLikelihood(ordered);

    protected override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows, Likelihood training)
    {
        var likelihood = Likelihood(all.Take(scoredRows));
        return new(likelihood.Outcomes, (_, links) => likelihood.Deviance(links));
    }
}

internal sealed class CoxFamily(Ties ties) : LikelihoodFamily
{
    public override string Lack => "no event";

    public override bool LacksEvents(Outcomes outcomes) => !outcomes.Events.AsSpan().Contains(true);

    public override int[] Order(Outcomes all, int[] rows) => CoxLikelihood.Order(all, rows);

    public override Likelihood Likelihood(Outcomes ordered) => new CoxLikelihood(ordered, ties);

    /// <summary>A fold's own risk sets are small, so it counts what it adds to the training rows' (Verweij and van Houwelingen).</summary>
    protected override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows, Likelihood training)
    {
        var (scored, joined) = (all.Take(scoredRows), all.Take([.. trainingRows, .. scoredRows]));
        var order = Order(joined, [.. Enumerable.Range(0, joined.Count)]);
        var (both, pairs, bothLinks) = (Likelihood(joined.Take(order)), new Concordance(scored), new double[order.Length]);

        // The two deviances are subtracted, so their weights must be on one scale.
        training = training.Outcomes.WeightScale == 1 ? training : Likelihood(all.Take(trainingRows));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Deviance(double[] trainingLinks, double[] links)
        {
            for (var row = 0; row < order.Length; row++)
            {
                bothLinks[row] = order[row] < trainingLinks.Length ? trainingLinks[order[row]] : links[order[row] - trainingLinks.Length];
            }

            return both.Deviance(bothLinks) - training.Deviance(trainingLinks);
        }

        return new(scored, Deviance, (Metric.Concordance, pairs.Pairs, pairs.Concordant));
    }
}
