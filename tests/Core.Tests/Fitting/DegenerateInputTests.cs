using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Tests.Fitting;

public sealed class DegenerateInputTests
{
    private static readonly AnalysisOptions FourFolds = new() { Lambdas = 20, Validation = new FoldOptions { Folds = 4 } };
    private static readonly Sample Plain = Sample.Random(seed: 1, rowCount: 60, [1, 2, 2, 1]);

    [Fact]
    public void A_constant_column_is_named_and_changes_nothing()
    {
        var padded = WithColumn(_ => 0.1);
        var warnings = new List<string>();
        using var setup = padded.Prepare(FourFolds, warning => warnings.Add(warning.Words()));

        var analysis = padded.Analyse(FourFolds);

        Assert.Contains("group 4", Assert.Single(warnings));
        Close.Relative(Plain.Analyse(FourFolds).Validation.Curve.Error, analysis.Validation.Curve.Error, 1e-12);
        Assert.Equal(0, analysis.Model.Coefficients[^1]);
    }

    [Fact]
    public void A_level_with_one_row_is_left_out_of_the_fit_that_lacks_the_row()
    {
        var rare = WithColumn(row => row == 0 ? 1 : 0) with { Response = [Plain.Response[0] + 50, .. Plain.Response[1..]] };

        var analysis = rare.Analyse(FourFolds with { Lambdas = 2, Validation = FourFolds.Validation with { Rule = SelectionRule.Min } });

        Assert.Equal(0.75, analysis.Validation.Frequencies[^1]);
    }

    [Fact]
    public void Identical_columns_share_their_effect()
    {
        var doubled = WithColumn(row => Plain.Rows[row][0]);

        var model = doubled.Analyse(FourFolds).Model;

        Assert.Equal(model.Coefficients[0], model.Coefficients[^1], 1e-6);
        Assert.InRange(model.Coefficients[0], 0.8, 1.2);
    }

    [Fact]
    public void A_training_set_with_a_constant_response_predicts_that_constant()
    {
        var spike = Plain with { Response = [8, .. new double[59]], FoldLabels = [.. Enumerable.Range(0, 60).Select(row => row % 4)] };
        var order = new WorkOrder(UnitKind.Fit, new(1, 4, 0, 1, Fold: 1, 0), new FitOptions(), null, [10, 1, 0.001]);

        Assert.All([DatasetStorage.RowsAndMoments, DatasetStorage.RowsAlone, DatasetStorage.Blocks], form =>
            Close.Absolute([64, 64, 64], spike.Run(form, order).Path.Losses, 1e-9));
    }

    [Fact]
    public void Two_rows_in_two_folds_predict_each_other()
    {
        var pair = Plain.Subset([0, 1]);

        var errors = pair.Analyse(FourFolds with { Validation = new FoldOptions { Folds = 2 } }).Validation.Curve.Error;

        Assert.All(errors, error => Assert.Equal(Math.Pow(pair.Response[0] - pair.Response[1], 2), error, 1e-10));
    }

    [Fact]
    public void A_response_with_no_noise_is_recovered()
    {
        var exact = Plain with { Response = [.. Plain.Rows.Select(row => 1 + (3 * row[0]))] };

        var analysis = exact.Analyse(FourFolds);

        Close.Absolute(exact.Response, exact.Predict(analysis.Model), 1e-5);
        Assert.Equal([0], analysis.SelectedGroups(analysis.Model));
        Assert.Contains("within rounding", Assert.Single(exact.Check(FourFolds).Warnings.Select(FlagWording.Words)));
    }

    [Fact]
    public void Noise_alone_is_often_reported_as_no_signal_and_then_nothing_is_selected()
    {
        var analyses = Enumerable.Range(2, 20)
            .Select(seed => (Plain with { Response = Sample.Random(seed, 60, [3]).Response }).Analyse(FourFolds));

        var reported = analyses.Where(analysis => analysis.Warnings.Select(FlagWording.Words)
            .Any(warning => warning.Contains("No signal found"))).ToList();

        Assert.InRange(reported.Count, 5, 20);
        Assert.All(reported, analysis => Assert.Empty(analysis.SelectedGroups(analysis.Model)));
    }

    [Fact]
    public void On_very_wide_data_cavi_does_not_stop_on_the_plateau_before_it_finds_the_signal()
    {
        // The noise has variance 1, and the response about 28: three slopes of size 3.
        var noise = Sample.Random(seed: 3, rowCount: 100, [.. Enumerable.Repeat(1, 6000)]);
        var wide = noise with { Response = [.. noise.Response.Zip(noise.Rows, (y, row) => y + row[0] - (2 * row[1]) + (2.5 * row[2]))] };

        var analysis = wide.Analyse(FourFolds with { Lambdas = 12, Fit = new FitOptions { Posterior = PosteriorKind.Full } });

        Assert.InRange(analysis.Validation.Curve.Error.Min(), 0.6, 1.6);
    }

    [Fact]
    public void A_credible_level_that_selects_nothing_is_explained()
    {
        var noise = Plain with { Response = Sample.Random(seed: 4, 60, [3]).Response };
        var options = new AnalysisOptions { Lambdas = 2, Level = 0.999 };

        Assert.Contains("none is selected", Assert.Single(noise.Analyse(options).Warnings.Select(FlagWording.Words)));
        Assert.Empty(Plain.Analyse(options).Warnings.Select(FlagWording.Words));
    }

    [Fact]
    public void Reaching_the_limit_on_cycles_is_reported_unless_the_cycles_were_asked_for()
    {
        IEnumerable<string> Warnings(bool runsAll) =>
            Plain.Analyse(FourFolds with { Fit = new FitOptions { Cavi = new CaviOptions { MaxCycles = 2, RunsAllCycles = runsAll } } })
                .Warnings.Select(FlagWording.Words);

        Assert.Contains(Warnings(false), warning => warning.Contains("--max-cycles (2)") && warning.Contains("in 5 of"));
        Assert.DoesNotContain(Warnings(true), warning => warning.Contains("--max-cycles"));
    }

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-170)]
    public void Values_whose_squares_leave_the_range_of_a_double_are_refused(double scale) =>
        Assert.Contains("column 6",
            Assert.Throws<InputException>(() => WithColumn(row => row * scale).Analyse(FourFolds)).Diagnostic.Words());

    [Fact]
    public void A_model_with_every_group_kept_is_least_squares_with_a_warning()
    {
        var allKept = Plain with { Groups = new GroupLayout([1, 2, 2, 1], [true, true, true, true]) };

        var analysis = allKept.Check(FourFolds);

        Assert.Contains("nothing to select", Assert.Single(analysis.Warnings).Words());
        Close.Absolute(
            MathNet.Numerics.Fit.MultiDim(Plain.Rows, Plain.Response, intercept: true),
            [analysis.Model.Intercept, .. analysis.Model.Coefficients], 1e-6);
    }

    private static Sample WithColumn(Func<int, double> value) => Plain with
    {
        Rows = [.. Plain.Rows.Select((row, index) => row.Append(value(index)).ToArray())],
        Groups = new GroupLayout([1, 2, 2, 1, 1], new bool[5]),
    };
}
