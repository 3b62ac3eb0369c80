using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>Responses with a link, far from the usual.</summary>
public sealed class ExtremeResponseTests
{
    private static readonly Sample Plain = Sample.Random(1, 300, [.. Enumerable.Repeat(1, 8)]);

    private static readonly Sample Kept = Sample.Random(1, 300, [3]) with { Groups = new GroupLayout([3], [true]) };

    /// <summary>The model is sure that this row fails first, and it does, so it adds nothing to the partial likelihood.</summary>
    [Theory]
    [InlineData(Ties.Efron)]
    [InlineData(Ties.Breslow)]
    public void An_outlier_that_fails_first_changes_neither_the_hazard_ratios_nor_the_survival(Ties ties)
    {
        var sample = Kept.Draw(ResponseFamily.Cox, 1);
        sample = sample with { Response = Array.ConvertAll(sample.Response, time => time + 1) };
        var wild = sample with
        {
            Rows = [.. sample.Rows, [999, 0, 0]],
            Response = [.. sample.Response, 0.5],
            Events = [.. sample.Events, true],
        };
        double[] Figures(Sample data)
        {
            var analysis = data.Check(new() { Lambda = 1, Lambdas = 2, Fit = new() { Family = Family.Of(ResponseFamily.Cox, ties) } });
            Assert.Equal([Code.NothingToSelect], analysis.Codes());
            return [.. analysis.Model.Coefficients, analysis.Baseline.Survival(2, data.Predict(analysis.Model)[0])];
        }

        Close.Absolute(Figures(sample), Figures(wild), 1e-4);
    }

    /// <summary>Offsets far apart that follow the order of the times make each stretch of time a study of its own.</summary>
    [Fact]
    public void Cox_links_may_span_more_than_a_double_can_exponentiate()
    {
        var sample = Kept.Draw(ResponseFamily.Cox, 1);
        sample = sample with { Response = [.. sample.Response.Select((time, row) => time + (1000 * (row % 6)))] };
        int[] rows = [.. Enumerable.Range(0, sample.RowCount)];
        var options = Responses.For(ResponseFamily.Cox);
        double[] Fit(double gap)
        {
            var shifted = sample with { Offsets = Array.ConvertAll(rows, row => -gap * (row % 6)) };
            using var setup = shifted.Prepare(options);
            var scores = new Refit(setup.Dataset, options.Fit, default, rows, [0], new Workspace(CorePool.Alone)).Terms.Scores;
            return [.. shifted.Analyse(options).Path[0].Coefficients, .. rows.SelectMany(row => scores.Row(row).ToArray())];
        }

        Close.Absolute(Fit(40), Fit(700), 1e-6);
    }

    [Theory]
    [InlineData(1e3, PriorKind.Horseshoe)]
    [InlineData(1e6, PriorKind.Horseshoe)]
    [InlineData(1e4, PriorKind.Adaptive)]
    public void The_cycles_settle_in_spite_of_one_wild_count(double count, PriorKind prior) => Assert.All(Enumerable.Range(1, 5), row =>
    {
        var (sample, options) = (Plain.Draw(ResponseFamily.Poisson, 1), Responses.For(ResponseFamily.Poisson, folds: 5));
        sample.Response[row] = count;

        var codes = sample.Check(options with { Fit = options.Fit with { Prior = prior } }).Codes();

        Assert.Contains(Code.Overdispersion, codes);
        Assert.DoesNotContain(Code.IterationLimit, codes);
    });

    [Fact]
    public void Counts_in_the_billions_give_their_rates_and_a_deviance_near_one()
    {
        var random = new SeededRandom(1);
        var sample = Plain with { Response = Array.ConvertAll(Plain.Rows, row => ResponseDraws.Count(1e9 * Math.Exp(row[0] / 2), random)) };

        var analysis = sample.Check(Responses.For(ResponseFamily.Poisson, folds: 5) with { Lambdas = 100 });

        Close.Absolute([Math.Log(1e9), 0.5, .. new double[7]], [analysis.Model.Intercept, .. analysis.Model.Coefficients], 1e-5);
        Assert.InRange(analysis.Validation.RepeatErrors[0], 0.75, 1.25);
    }

    /// <summary>With one time, Breslow's likelihood is that of Poisson's model for the events.</summary>
    [Fact]
    public void All_times_may_be_zero()
    {
        var binary = Kept.Draw(ResponseFamily.Binomial, 1);
        var tied = binary with { Response = new double[binary.RowCount], Events = Array.ConvertAll(binary.Response, y => y == 1) };

        var cox = tied.Analyse(new() { Lambdas = 2, Fit = new() { Family = Family.Of(ResponseFamily.Cox, Ties.Breslow) } });

        Close.Absolute(binary.Analyse(Responses.For(ResponseFamily.Poisson)).Path[0].Coefficients, cox.Path[0].Coefficients, 1e-6);
    }
}
