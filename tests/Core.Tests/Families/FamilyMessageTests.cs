using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>What users are told about responses with a link, and that ordinary data is spared it.</summary>
public sealed class FamilyMessageTests
{
    private static readonly Sample Plain = Sample.Random(1, 240, [1, 1, 2, 3]);

    [Theory]
    [InlineData(ResponseFamily.Binomial, false)]
    [InlineData(ResponseFamily.Binomial, true)]
    [InlineData(ResponseFamily.Cox, false)]
    [InlineData(ResponseFamily.Cox, true)]
    public void A_column_that_gives_the_outcome_away_gets_a_finite_fit_and_a_warning(ResponseFamily family, bool isKept)
    {
        var sample = Plain with
        {
            Response = Array.ConvertAll(Plain.Rows, row => family == ResponseFamily.Cox ? Math.Exp(-row[1]) : row[1] > 0 ? 1 : 0),
            Events = family == ResponseFamily.Cox ? Array.ConvertAll(Plain.Rows, _ => true) : null,
            Groups = new GroupLayout([1, 1, 2, 3], [false, isKept, false, false]),
        };

        var analysis = sample.Check(Responses.For(family, folds: 4));

        Assert.Contains("by group 1", Text(analysis, Code.Separation));
        Assert.InRange(analysis.Model.Coefficients[1], 1, 1e5);
        Assert.All(analysis.Validation.Curve.Error, error => Assert.True(double.IsFinite(error)));
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial, 0, false)]
    [InlineData(ResponseFamily.Binomial, 2, false)]
    [InlineData(ResponseFamily.Binomial, 1, true)]
    [InlineData(ResponseFamily.Poisson, 0, true)]
    [InlineData(ResponseFamily.Poisson, 1, false)]
    [InlineData(ResponseFamily.Cox, 0, false)]
    [InlineData(ResponseFamily.Cox, 2, true)]
    public void A_level_without_events_is_named_even_if_it_is_the_first(ResponseFamily family, int level, bool isKept)
    {
        var sample = Plain with
        {
            Rows = [.. Plain.Rows.Select(double[] (row, at) => [.. row[..2], at % 3 == 1 ? 1 : 0, at % 3 == 2 ? 1 : 0, .. row[4..]])],
            Groups = new GroupLayout([1, 1, 2, 3], [false, false, isKept, false]),
        };
        sample = sample.Draw(family, 1);
        sample = family == ResponseFamily.Cox
            ? sample with { Events = [.. sample.Events.Select((isEvent, at) => isEvent && at % 3 != level)] }
            : sample with { Response = [.. sample.Response.Select((y, at) => at % 3 == level ? 0 : y)] };

        Assert.Contains("by group 2:", Text(sample.Check(Responses.For(family, folds: 4)), Code.Separation));
    }

    [Theory]
    [MemberData(nameof(Responses.WithLink), MemberType = typeof(Responses))]
    public void Ordinary_data_gets_no_warning(ResponseFamily family) => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        var sample = Sample.Random(seed, 300, [1, 1, .. Enumerable.Repeat(3, 8)], 0.3).Draw(family, seed);

        var analysis = sample.Check(Responses.For(family, folds: 5));

        Assert.Empty(analysis.Codes());
        Assert.Equal([0, 1], analysis.SelectedGroups(analysis.Model).Take(2));
    });

    [Theory]
    [InlineData(PosteriorKind.Full)]
    [InlineData(PosteriorKind.Screened)]
    public void Negative_binomial_counts_are_called_overdispersed_and_select_few_false_groups(PosteriorKind posterior)
    {
        var falseGroups = Enumerable.Range(1, 6).Sum(seed =>
        {
            var (sample, random) = (Sample.Random(seed, 400, [.. Enumerable.Repeat(2, 25)]), new SeededRandom(seed));
            double Count(double[] row) => ResponseDraws.Count(Math.Exp(3 + (0.6 * row[0])) * new Variates(random).Gamma(2) / 2, random);
            var options = Responses.For(ResponseFamily.Poisson, folds: 5);

            var analysis = (sample with { Response = Array.ConvertAll(sample.Rows, Count) })
                .Check(options with { Fit = options.Fit with { Posterior = posterior } });

            // The variance is μ + μ²/2, and μ averages 24.
            Assert.InRange(analysis.Dispersion.Value, 9, 18);
            Assert.Contains("overdispersed", Text(analysis, Code.Overdispersion));
            Assert.Contains(0, analysis.SelectedGroups(analysis.Model));
            return analysis.SelectedGroups(analysis.Model).Count() - 1;
        });

        Assert.InRange(falseGroups, 0, 6);
    }

    [Theory]
    [MemberData(nameof(Responses.WithLink), MemberType = typeof(Responses))]
    public void A_fold_without_events_warns_and_a_training_set_without_any_is_refused(ResponseFamily family)
    {
        Analysis Run(params int[] folds)
        {
            var isEvent = Plain.Rows.Select((_, row) => row < 100 && folds.Contains(row % 4)).ToArray();
            var sample = Plain.Draw(family, 1) with { FoldLabels = [.. Plain.Rows.Select((_, row) => row % 4)] };
            sample = family == ResponseFamily.Cox
                ? sample with { Events = isEvent }
                : sample with { Response = Array.ConvertAll(isEvent, yes => yes ? 1.0 : 0) };
            return sample.Check(Responses.For(family) with { Validation = new() { Kind = FoldKind.Given } });
        }

        Assert.Contains("In 2 of the fits", Text(Run(0, 3), Code.FoldWithoutEvents));
        AssertRefused(Code.NoEvents, "outside fold 3", () => Run(2));
        AssertRefused(Code.NoEvents, "nothing to explain", () => Run());
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Cox)]
    public void As_many_events_as_folds_are_dealt_one_to_each(ResponseFamily family)
    {
        var isEvent = Plain.Rows.Select((_, row) => row < 5).ToArray();
        var sample = family == ResponseFamily.Cox
            ? Plain.Draw(family, 1) with { Events = isEvent }
            : Plain with { Response = Array.ConvertAll(isEvent, yes => yes ? 1.0 : 0) };

        var analysis = sample.Check(Responses.For(family) with { Validation = new() { Folds = 5, Repeats = 5 } });

        Assert.DoesNotContain(Code.FoldWithoutEvents, analysis.Codes());
    }

    [Fact]
    public void What_cannot_go_together_is_refused_by_name()
    {
        var (sample, options) = (Plain.Draw(ResponseFamily.Binomial, 1), Responses.For(ResponseFamily.Binomial, folds: 4));
        var weighted = Plain with { Groups = new GroupLayout([1, 1, 2, 3], new bool[4]) { PenaltyWeights = [1, 2, 1, 1] } };
        var adaptive = options with { Fit = new() { Prior = PriorKind.Adaptive } };
        foreach (var method in Method.All.Where(method => method.Name is not ("vgpencr" or "vpencr")))
        {
            AssertRefused(Code.BadInput, $"{method.Name} cannot fit --family binomial. Only vgpencr and vpencr can.",
                () => sample.Prepare(options with { Fit = options.Fit with { Method = method } }));
            AssertRefused(Code.BadInput, "adaptive prior",
                () => Plain.Prepare(adaptive with { Fit = adaptive.Fit with { Method = method } }));
            AssertRefused(Code.BadInput, "weights in --groups", () => weighted.Prepare(new() { Fit = new() { Method = method } }));
        }

        AssertRefused(Code.BadInput, "--tau", () => Plain.Prepare(adaptive with { Validation = new() { TunesTau = true } }));
        AssertRefused(Code.BadInput, "--tau",
            () => Plain.Prepare(adaptive with { Fit = adaptive.Fit with { Cavi = new() { Tau = new Tau(TauRule.Fixed, 0.1) } } }));
        AssertRefused(Code.BadFolds, "--tau cv in the binomial family needs rows",
            () => sample.Prepare(options with { Validation = new() { Partition = PartitionChoice.Blocks, TunesTau = true } }));
    }

    private static string Text(Analysis analysis, Code code) =>
        FlagWording.Words(Assert.Single(analysis.Warnings, warning => warning.Code == code));

    private static void AssertRefused(Code code, string words, Func<object> run)
    {
        var refusal = Assert.Throws<InputException>(run).Diagnostic;
        Assert.Equal(code, refusal.Code);
        Assert.Contains(words, FlagWording.Words(refusal));
    }
}
