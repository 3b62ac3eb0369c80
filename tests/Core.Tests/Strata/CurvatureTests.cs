using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Strata;

/// <summary>Every way to a likelihood's derivatives must agree with differences of its deviance.</summary>
public sealed class CurvatureTests
{
    public static TheoryData<string> Kinds => ["strata", "start-stop", "both", "sets"];

    /// <summary>Times tie, some strata have no event, and sets have any number of cases.</summary>
    internal static (Sample Sample, Family Family) Draw(string kind, int rows, int columns)
    {
        var (sample, random) = (Sample.Random(1, rows, [.. Enumerable.Repeat(2, columns / 2)]), new SeededRandom(2));
        int[] strata = [.. Enumerable.Range(0, rows).Select(row => kind == "sets" ? row % (rows / 5) : row == 0 ? 3 : row % 3)];
        double[] starts = [.. strata.Select(_ => (double)random.NextIndex(8))];
        var hazards = Array.ConvertAll(sample.Rows, row => Math.Exp(row[0] - row[1]));
        sample = sample with { Weights = [.. strata.Select((set, row) => 1.0 + ((kind == "sets" ? set : row) % 4))] };
        return kind == "sets"
            ? (sample with { Strata = strata, Response = [.. hazards.Select(odds => random.NextUniform() < odds / (2 + odds) ? 1.0 : 0)] },
                Family.Of(ResponseFamily.Binomial).WithStrata)
            : (sample with
            {
                Response = [.. starts.Zip(hazards, (start, hazard) => start + Math.Ceiling(-5 * Math.Log(random.NextUniform()) / hazard))],
                Events = [.. strata.Select((_, row) => row > 0 && random.NextUniform() < 0.7)],
                Starts = kind == "strata" ? null : starts,
                Strata = kind == "start-stop" ? null : strata,
            }, Family.Of(ResponseFamily.Cox));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Deviations_are_a_root_of_the_curvature_and_working_residuals_solve_their_transpose(string kind)
    {
        var (sample, family) = Draw(kind, rows: 60, columns: 4);
        var (likelihood, order) = family.TrainingLikelihood(Outcomes.Of(sample), default, [.. Enumerable.Range(0, 60)]);
        double[] Column(int column) => Array.ConvertAll(order, row => sample.Rows[row][column]);
        double[] links = Column(0), direction = Column(2), residuals = new double[60], image = new double[60];
        double[] Moved(double step) => [.. links.Zip(direction, (link, rise) => link + (step * rise))];
        double[] ResidualsAt(double step)
        {
            var moved = new double[60];
            likelihood.Differentiate(Moved(step), moved, likelihood.NewDeviations());
            return moved;
        }

        var deviations = likelihood.NewDeviations();
        likelihood.Differentiate(Column(1), residuals, deviations);
        deviations.Apply(direction, image);
        likelihood.Differentiate(links, residuals, deviations);
        deviations.Apply(direction, image);

        const double Step = 1e-5;
        var slope = (likelihood.Deviance(Moved(-Step)) - likelihood.Deviance(Moved(Step))) / (4 * Step);
        Assert.Equal(slope, Vectors.Dot(residuals, direction), 1e-7);
        double[] changes = [.. ResidualsAt(-Step).Zip(ResidualsAt(Step), (low, high) => (low - high) / (2 * Step))];
        Close.Absolute(changes, deviations.ApplyTransposed(image), 1e-7);
        Close.Absolute(residuals, deviations.ApplyTransposed(deviations.WorkingResiduals(residuals)), 1e-10);
        var written = new double[60];
        deviations.Write(1, (row, values) => values[0] = direction[row], new(), (batch, first) =>
            Enumerable.Range(first, batch.Rows).ToList().ForEach(row => written[row] = deviations.Scales[row] * batch[row - first, 0]));
        Close.Absolute(image, written, 1e-12);
    }

    /// <summary>The first is summed in batches, and the second is held by its columns.</summary>
    [Theory]
    [InlineData("both", 1000, 6, 0.3)]
    [InlineData("both", 30, 80, 0.1)]
    [InlineData("start-stop", 200, 6, 6)]
    [InlineData("sets", 1000, 6, 0.3)]
    [InlineData("sets", 30, 80, 0.1)]
    [InlineData("strata", 1000, 6, 0.3)]
    public void A_training_sets_quadratic_is_the_slope_of_its_gradient(string kind, int rows, int columns, double size)
    {
        var (sample, family) = Draw(kind, rows, columns);
        using var setup = sample.Prepare(new() { Fit = new() { Family = family, Posterior = PosteriorKind.Full } });
        var expansion = family.Train(DesignMatrix.Of(setup.Dataset), default, standardize: true, new(CorePool.Alone)).Expansion;
        double[] GradientAt(double step)
        {
            expansion.MoveTo([.. Enumerable.Range(0, columns).Select(column => size + (column == 1 ? step : 0))]);
            expansion.Expand();
            return [.. expansion.Gradient];
        }

        double[] slopes = [.. GradientAt(-1e-5).Zip(GradientAt(1e-5), (low, high) => (low - high) / 2e-5)];
        GradientAt(0);
        var form = expansion.Expand();

        Close.Absolute(slopes, [.. slopes.Select((_, column) => form[Math.Min(1, column), Math.Max(1, column)])], 1e-8 * rows);
    }

    [Theory]
    [InlineData(PriorKind.Horseshoe, PosteriorKind.Screened, 300, 40)]
    [InlineData(PriorKind.Adaptive, PosteriorKind.Full, 300, 10)]
    [InlineData(PriorKind.Hybrid, PosteriorKind.Auto, 300, 10)]
    [InlineData(PriorKind.Hybrid, PosteriorKind.Auto, 60, 80)]
    [InlineData(PriorKind.Horseshoe, PosteriorKind.Full, 60, 140)]
    public void Cutting_each_row_in_two_changes_no_fit_on_any_route(PriorKind prior, PosteriorKind posterior, int rows, int columns)
    {
        var (sample, family) = Draw("strata", rows, columns);
        sample = sample with { Weights = null };
        var cuts = Array.ConvertAll(sample.Response, time => time / 2);
        var twice = sample.Subset([.. Enumerable.Range(0, 2 * rows).Select(row => row % rows)]);
        Sample Cut(double[] at) => twice with
        {
            Starts = [.. at, .. new double[rows]],
            Response = [.. sample.Response, .. at],
            Events = [.. sample.Events, .. new bool[rows]],
        };

        // Rows that end before the first event count among the rows, and in no risk set.
        var cavi = new Estimation.Posterior.CaviOptions { MaxCycles = 10, RunsAllCycles = true, Tolerance = 1e-7 };
        var fit = new Estimation.Methods.FitOptions { Family = family, Prior = prior, Posterior = posterior, Cavi = cavi };
        double[] Slopes(Sample data) => data.Analyse(new() { Lambdas = 5, Lambda = 0.5, Fit = fit }).Model.Totals;
        var expected = Slopes(Cut([.. cuts.Select(_ => 0.25)]) with { Starts = null });

        Assert.Contains(expected, slope => Math.Abs(slope) > 0.1);
        Close.Absolute(expected, Slopes(Cut(cuts)), posterior == PosteriorKind.Screened ? 0.02 : 1e-6);
    }

    [Fact]
    public void A_vast_risk_that_leaves_takes_no_digits_from_the_others()
    {
        var family = Family.Of(ResponseFamily.Cox);
        Outcomes rows = new([9, 4, 3, 2], [1, 1, 1, 1], [], [true, true, true, true]) { Starts = [8, 0, 0, 0] };

        Assert.Equal(2 * Math.Log(6), family.Likelihood(rows).Deviance([200, 0, 0, 0]), 1e-12);
    }

    [Fact]
    public void A_huge_set_has_the_chance_of_one_draw_among_all()
    {
        var links = new double[100_000];

        Assert.Equal(-MathNet.Numerics.SpecialFunctions.BinomialLn(100_000, 30_000), new CaseDraw().Of(links, 30_000), 1e-6);
    }
}
