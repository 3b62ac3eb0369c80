using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>Properties of fits with a link, on problems and options that a seed decides.</summary>
public sealed class FamilyPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 36)];

    public static TheoryData<int> FewSeeds => [.. Enumerable.Range(101, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_region_is_taken_at_the_mode_and_every_solution_meets_its_kkt_conditions(int seed)
    {
        var (sample, options) = Responses.Awkward(seed);

        var analysis = sample.Analyse(options);

        var (region, weights, groups) = (analysis.Posterior.Problem.Region, analysis.Posterior.Problem.Weights, sample.Groups);
        var centre = Vector<double>.Build.DenseOfArray(region.Centre);
        var textbook = new TextbookLikelihood(sample, options.Fit, centre);
        var prior = Matrix<double>.Build.DenseOfDiagonalArray(groups.PerColumn(region.Precisions));
        var (a, slope) = (textbook.Curvature + prior, textbook.Gradient - (prior * centre));
        Assert.InRange(slope * a.Solve(slope), 0, 1.001e-6);
        var largest = 2 * region.NoisePrecision * ((a * centre) + slope).L2Norm();
        Assert.All(analysis.Path, solution =>
        {
            var beta = textbook.Deviations.PointwiseMultiply(Vector<double>.Build.DenseOfArray(solution.Coefficients));
            var gradient = 2 * region.NoisePrecision * ((a * (centre - beta)) + slope);
            for (var group = 0; group < groups.Count; group++)
            {
                Vector<double> Part(Vector<double> vector) => vector.SubVector(groups.Start(group), groups.Size(group));
                var pull = solution.Lambda * weights[group];
                var violation = Part(beta).L2Norm() == 0
                    ? Part(gradient).L2Norm() - pull
                    : (Part(gradient) - (pull * Part(beta).Normalize(2))).L2Norm();
                Assert.InRange(violation / largest, double.MinValue, 1e-7);
            }
        });
        Assert.Empty(analysis.Codes());
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void The_order_of_rows_the_scale_of_weights_and_the_units_of_columns_and_offsets_change_nothing(int seed)
    {
        var (sample, options) = Responses.Awkward(seed);
        int[] order = [.. Enumerable.Range(0, sample.RowCount)];
        new SeededRandom(seed).Shuffle<int>(order);

        // When the curvature is summed again depends on the order of the rows, unless that is always.
        options = options with { Fit = options.Fit with { Cavi = new() { MaxCycles = 15, RunsAllCycles = true } } };
        var expected = sample.Analyse(options).Slopes();
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, sample.RowCount).Select(value)];
        void AssertSame(Sample changed, double unit = 1) =>
            Close.Absolute(expected, Array.ConvertAll(changed.Analyse(options).Slopes(), slope => slope * unit), 1e-7);

        AssertSame(sample.Subset(order));
        AssertSame(sample with { Weights = Each(row => 1e9 * (sample.Weights?[row] ?? 1)) });
        AssertSame(sample with { Offsets = Each(row => 800 + (sample.Offsets?[row] ?? 0)) });
        AssertSame(sample with { Rows = [.. sample.Rows.Select(row => Array.ConvertAll(row, x => 1e9 - (1e7 * x)))] }, -1e7);
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Segments_change_no_result(int seed)
    {
        var (sample, options) = Responses.Awkward(seed);
        options = options with { Validation = new() { Folds = 3 }, Fit = options.Fit with { PathTolerance = 1e-10 } };

        Analysis whole = sample.Analyse(options), parts = sample.Analyse(options with { Segments = 3 });

        Close.Absolute(whole.Slopes(), parts.Slopes(), 1e-7);
        Close.Relative(whole.Validation.Curve.Error, parts.Validation.Curve.Error, 1e-7);
        Assert.Equal(whole.Validation.Frequencies, parts.Validation.Frequencies);
    }

    [Theory]
    [MemberData(nameof(Responses.WithLink), MemberType = typeof(Responses))]
    public void An_old_curvature_costs_little_accuracy(ResponseFamily family)
    {
        var (sample, options) = (Sample.Random(1, 400, [.. Enumerable.Repeat(3, 12)], 0.5).Draw(family, 1), Responses.For(family));
        var usual = sample.Analyse(options);

        var exact = sample.Analyse(options with
        {
            Fit = options.Fit with { Cavi = new() { MaxCycles = usual.Posterior.Elbo.Length, RunsAllCycles = true } },
        });

        // A tenth of a standard error.
        Close.Absolute(exact.Path[^1].Coefficients, usual.Path[^1].Coefficients, 0.1 / Math.Sqrt(sample.RowCount));
    }

    /// <summary>Constant columns make the rows too many to hold, and take no other part in a fit.</summary>
    [Fact]
    public void Rows_that_are_read_in_each_pass_give_the_fit_of_rows_that_are_held()
    {
        const int Width = 4096;
        var held = Sample.Random(1, RowBatches.MostValues / Width, [2, 3]).Draw(ResponseFamily.Cox, 1);
        var streamed = held with
        {
            Rows = [.. held.Rows.Select(double[] (row) => [.. row, .. new double[Width - row.Length]])],
            Groups = new GroupLayout([2, 3, Width - 5], new bool[3]),
        };
        var options =
            new AnalysisOptions { Lambdas = 4, Fit = new() { Family = Family.Of(ResponseFamily.Cox), Posterior = PosteriorKind.Full } };

        var actual = streamed.Analyse(options).Path.SelectMany(solution => solution.Coefficients[..5]);

        Close.Absolute(held.Analyse(options).Slopes(), [.. actual], 1e-10);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, PosteriorKind.Full)]
    [InlineData(ResponseFamily.Binomial, PosteriorKind.Full)]
    [InlineData(ResponseFamily.Cox, PosteriorKind.Screened)]
    public void A_groups_weight_multiplies_its_penalty_and_nothing_else(ResponseFamily family, PosteriorKind posterior)
    {
        var sample = Sample.Random(1, 200, [1, 1, 3, 2]);
        sample = family == ResponseFamily.Gaussian ? sample : sample.Draw(family, 1);
        Analysis Fit(params double[] weights) =>
            (sample with { Groups = new GroupLayout([1, 1, 3, 2], new bool[4]) { PenaltyWeights = weights } })
                .Analyse(new() { Lambdas = 20, Fit = new() { Family = Family.Of(family), Posterior = posterior } });

        Analysis plain = Fit(null), uneven = Fit(1000, 1, 0.5, 1), even = Fit(4, 4, 4, 4);

        Close.Relative(
            [1000, 1, 0.5, 1], [.. uneven.Posterior.Problem.Weights.Zip(plain.Posterior.Problem.Weights, (a, b) => a / b)], 1e-12);
        Assert.Equal([0, 1], new[] { plain, uneven }.Select(fit => fit.SelectedGroups(fit.Path[1]).First()));
        Close.Relative([.. plain.Path.Select(solution => solution.Lambda / 4)], [.. even.Path.Select(solution => solution.Lambda)], 1e-9);
        Close.Absolute(plain.Slopes(), even.Slopes(), 1e-8);
    }

    /// <summary>
    /// Each row is a sum of a few smooth peaks, and the response is the height of one, with noise of variance 0.01. For the fainter one,
    /// the best ridge in R has an error of about 0.06, and the evidence's nearest maximum one of about 0.5.
    /// </summary>
    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(3, 0.1)]
    public void The_adaptive_prior_solves_spectra_exactly_and_predicts_them_near_the_noise(int faintness, double mostError)
    {
        var random = new SeededRandom(1);
        double[][] heights = [.. Enumerable.Range(0, 150).Select(_ => Enumerable.Range(0, 12).Select(_ => random.NextNormal()).ToArray())];
        double Absorbance(double[] peaks, int channel) => (1e-5 * random.NextNormal())
            + peaks.Select((height, peak) => height * Math.Pow(0.5, peak) * Math.Exp(-Math.Pow((channel - (9 * peak)) / 25.0, 2))).Sum();
        var sample = new Sample(
            [.. heights.Select(peaks => Enumerable.Range(0, 100).Select(channel => Absorbance(peaks, channel)).ToArray())],
            [.. heights.Select(peaks => peaks[faintness] + (0.1 * random.NextNormal()))],
            new GroupLayout([.. Enumerable.Repeat(4, 25)], new bool[25]));
        var options = new AnalysisOptions { Lambdas = 40, Validation = new() { Folds = 4 } };

        var adaptive = sample.Analyse(options with { Fit = new() { Prior = PriorKind.Adaptive } });

        Assert.DoesNotContain(adaptive.Codes(), code => code is Code.PathInexact or Code.IterationLimit);
        Assert.InRange(adaptive.Validation.Curve.Error.Min(), 0.005, mostError);
    }
}
