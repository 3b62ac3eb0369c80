using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Tests.DataChecks;

/// <summary>The checks of a user's rows through the library: each fault in every family, and ordinary data that looks like one.</summary>
public sealed class DataCheckTests
{
    private const string Copies = "exact copies", Far = "far values", Weight = "effective row";

    private readonly SeededRandom _random = new(7);

    public static TheoryData<ResponseFamily> Families => [.. Enum.GetValues<ResponseFamily>()];

    [Theory]
    [MemberData(nameof(Families))]
    public void Clean_rows_get_no_warning(ResponseFamily family) => Assert.Empty(Warnings(family, Rows(family, 300, Normal)));

    [Theory]
    [MemberData(nameof(Families))]
    public void Copied_rows_are_counted(ResponseFamily family)
    {
        var rows = Rows(family, 300, Normal);

        var warning = Assert.Single(Warnings(family, [.. rows, .. rows[..40]]), text => text.Contains(Copies));

        Assert.Contains("40 are exact copies", warning);
        Assert.Contains("row 300 repeats row 0", warning);
    }

    [Fact]
    public void An_upsampled_class_is_found_among_a_few_coarse_predictors()
    {
        var rows = Rows(ResponseFamily.Binomial, 300, () => Math.Round(6 * Normal()) / 6);
        Row[] cases = [.. rows.Where(row => row.Y == 1).Take(30)], controls = [.. rows.Where(row => row.Y == 0)];

        Assert.DoesNotContain(Warnings(ResponseFamily.Binomial, rows), text => text.Contains(Copies));
        Assert.Contains(
            Warnings(ResponseFamily.Binomial, [.. controls, .. controls.Select(_ => cases[_random.NextIndex(cases.Length)])]),
            text => text.Contains(Copies));
    }

    [Fact]
    public void Copies_that_share_a_fold_are_no_fault()
    {
        var rows = Rows(ResponseFamily.Gaussian, 100, Normal);
        var folds = FoldScheme.Grouped(Enumerable.Range(0, 200).Select(row => row % 100), 5);

        Assert.DoesNotContain(
            Vgpencr.CrossValidate(Data(ResponseFamily.Gaussian, [.. rows, .. rows]), new() { Folds = folds }).Warnings,
            text => text.Contains(Copies));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Discrete_designs_and_clusters_repeat_by_nature(ResponseFamily family)
    {
        var clusters = Rows(family, 60, Normal);

        Assert.DoesNotContain(Warnings(family, Rows(family, 2000, () => _random.NextIndex(3) - 1)), text => text.Contains(Copies));
        Assert.DoesNotContain(
            Warnings(family, [.. Enumerable.Range(0, 600).Select(row => Respond(family, clusters[row / 10].X))]),
            text => text.Contains(Copies));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_far_value_is_named_by_its_column_and_row(ResponseFamily family)
    {
        var rows = Rows(family, 3000, Normal);
        rows[2345].X[1] = -5000;

        Assert.Contains(Warnings(family, rows), text => text.Contains("column 1 of x (-5000 in row 2345 makes it"));
    }

    [Theory]
    [InlineData(1, 30)]
    [InlineData(30, 999)]
    public void A_slipped_decimal_point_and_a_common_code_are_far(int count, double value)
    {
        var rows = Rows(ResponseFamily.Gaussian, 300, Normal);
        Array.ForEach(rows[..count], row => row.X[0] = value);

        Assert.Contains(Warnings(ResponseFamily.Gaussian, rows), text => text.Contains($"column 0 of x ({value} in row 0"));
    }

    [Fact]
    public void A_far_measurement_is_named_too()
    {
        var rows = Rows(ResponseFamily.Gaussian, 300, Normal);
        rows[9] = rows[9] with { Y = 999 };

        Assert.Contains(Warnings(ResponseFamily.Gaussian, rows), text => text.Contains("y (999 in row 9"));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 0.05)]
    [InlineData(0, 0.01)]
    public void Skewed_and_mostly_zero_columns_are_not_far(double spread, double share) => Assert.DoesNotContain(
        Warnings(ResponseFamily.Gaussian, Rows(ResponseFamily.Gaussian, 2000, () => Chance(share) ? Math.Exp(spread * Normal()) : 0)),
        text => text.Contains(Far));

    [Fact]
    public void The_far_values_of_parts_add_up_to_those_of_the_whole()
    {
        double[] values = [.. Enumerable.Range(0, 900).Select(row => row == 700 ? 4000 : row == 20 ? -900 : Normal())];
        FarValues Examine(int first, int count) =>
            new ExtremeValues(count, row => $"row {first + row}").Examine(NumericVariable.Of("x", values[first..(first + count)]));
        var texts = new List<string>();

        FarValues.Report([Examine(0, 900)], warning => texts.Add($"{warning.Text}"));
        FarValues.Report([Examine(0, 300).Then(Examine(300, 300)).Then(Examine(600, 300))], warning => texts.Add($"{warning.Text}"));

        Assert.Contains("4000 in row 700 and 1 more", texts[0]);
        Assert.Equal(texts[0], texts[1]);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_dominant_weight_is_named_but_survey_weights_are_not(ResponseFamily family)
    {
        var rows = Rows(family, 300, Normal);
        Row[] survey = [.. rows.Select(row => row with { Weight = 5000 * Math.Exp(Normal()) })];
        rows[4] = rows[4] with { Weight = 299 };

        // Kish's number is 598² / (299 + 299²) = 3.99.
        var warning = Assert.Single(Warnings(family, rows), text => text.Contains(Weight));
        Assert.Contains("about 4 effective rows of the 300", warning);
        Assert.Contains("299 in row 4, is 50% of the total", warning);
        Assert.DoesNotContain(Warnings(family, survey), text => text.Contains(Weight));
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial, 2, true)]
    [InlineData(ResponseFamily.Cox, 4, true)]
    [InlineData(ResponseFamily.Binomial, 20, false)]
    [InlineData(ResponseFamily.Gaussian, 2, false)]
    [InlineData(ResponseFamily.Poisson, 2, false)]
    public void Dummies_for_small_sets_bias_only_the_ratios_of_events(ResponseFamily family, int size, bool isBiased)
    {
        var rows = Rows(family, 30 * size, Normal);
        IEnumerable<double> Dummies(int row) => Enumerable.Range(1, 29).Select(set => row / size == set ? 1.0 : 0);

        var warnings = Warnings(family, [.. rows.Select((row, index) => row with { X = [.. row.X, .. Dummies(index)] })]);

        Assert.Equal(isBiased, warnings.Any(text => text.Contains("has 30 levels")));
    }

    private static GroupedData Data(ResponseFamily family, Row[] rows) => new(
        Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row.X)), rows.Select(row => row.Y),
        rows[0].X.Select((_, column) => column < 3 ? $"x{column}" : "set"))
    {
        Events = family == ResponseFamily.Cox ? [.. rows.Select(row => row.IsEvent)] : null,
        Weights = [.. rows.Select(row => row.Weight)],
    };

    private static IReadOnlyList<string> Warnings(ResponseFamily family, Row[] rows) =>
        Vgpencr.Fit(Data(family, rows), new() { Family = family, LambdaCount = 5 }).Warnings;

    private double Normal() => _random.NextNormal();

    private bool Chance(double probability) => _random.NextUniform() < probability;

    private Row[] Rows(ResponseFamily family, int count, Func<double> draw) =>
        [.. Enumerable.Range(0, count).Select(_ => Respond(family, [draw(), draw(), draw()]))];

    private Row Respond(ResponseFamily family, double[] x)
    {
        var link = (0.6 * x[0]) - (0.3 * x[1]);
        var y = family switch
        {
            ResponseFamily.Binomial => Chance(1 / (1 + Math.Exp(-link))) ? 1 : 0,
            ResponseFamily.Poisson => Enumerable.Range(0, 200).Count(_ => Chance(Math.Exp(link) / 200)),
            ResponseFamily.Cox => Math.Ceiling(-100 * Math.Log(_random.NextUniform()) / Math.Exp(link)),
            _ => Math.Round(link + Normal(), 2),
        };
        return new(x, y, Chance(0.7), Weight: 1);
    }

    private sealed record Row(double[] X, double Y, bool IsEvent, double Weight);
}
