using MathNet.Numerics.Distributions;

namespace VgpencrCluster.Core.Tests.Formulas;

public sealed class CopyTests : IDisposable
{
    private const int Rows = 200;

    private readonly Frames _frames = new();
    private readonly Normal _normal = new(new Random(3));

    [Theory]
    [InlineData("R", 0, -1, "R")]
    [InlineData("R", 1e6, 1e-2, "R")]
    [InlineData("F1", 32, 1.8, "F1")]
    [InlineData("F0", 0, 2.2046, "F0")]
    [InlineData("R", 0, 2.54, "F0")]
    [InlineData("G4", 0, -1e-7, "G3")]
    [InlineData("F3", -70, 0.1, "G7")]
    public void An_affine_copy_is_found_however_the_file_rounds_it(string format, double origin, double unit, string copyFormat)
    {
        var x = Draw().Select(value => 70 + (10 * value)).ToList();
        Load("y ~ .", x.Select(value => value.ToString(format)), Draw().Select(value => $"{value:F2}"),
            x.Select(value => (origin + (unit * value)).ToString(copyFormat)));
        _frames.AssertWarned("Copies of each other: x1 = x3.");
    }

    [Fact]
    public void Transforms_of_rounded_copies_are_copies()
    {
        var x = Draw().Select(value => 70 + (10 * value)).ToList();
        Load("y ~ ns(log(.), 2)", x.Select(value => $"{value:F1}"), x.Select(value => $"{2.2046 * value:F1}"));
        _frames.AssertWarned("log(x1) = log(x2).");
    }

    [Fact]
    public void A_factor_is_a_copy_of_its_codes()
    {
        var codes = Draw().Select(value => Math.Clamp((int)Math.Round(value), -1, 1) + 1).ToList();
        Load("y ~ . - x2 + factor(x2)", codes.Select(code => $"{"cab"[code]}"), codes.Select(code => $"{code}"),
            codes.Select(code => code == 0 ? "no" : "yes"), codes.Select(code => code == 0 ? "2" : "1"));
        _frames.AssertWarned("x1 = x2", "x3 = x4");
    }

    [Fact]
    public void Columns_that_differ_by_more_than_their_rounding_are_no_copies()
    {
        var x = Draw();
        Load("y ~ . + ns(x1, 2)", x.Select(value => $"{value:F4}"), x.Select(value => $"{value + (0.001 * _normal.Sample()):F4}"),
            x.Select(value => value > 0 ? "1" : "0"), x.Select((value, row) => (value > 0) == (row > 0) ? "1" : "0"));
        Assert.Empty(_frames.Warnings);
    }

    [Fact]
    public void Two_functions_of_one_column_are_copies_only_if_exactly_so()
    {
        Load("y ~ x1 + I(x1^2) + I(x1 - 2000)", Draw().Select(value => $"{2000 + (10 * value):F0}"));
        _frames.AssertWarned("Copies of each other: x1 = I(x1 - 2000).");
    }

    [Fact]
    public void One_pair_is_found_among_thousands_of_columns()
    {
        var columns = Enumerable.Range(0, 3000).Select(_ => Draw()).ToList();
        Load("y ~ .", [.. columns.Append([.. columns[41].Select(value => 5 - (3 * value))]).Select(x => x.Select(value => $"{value:F2}"))]);
        _frames.AssertWarned("Copies of each other: x42 = x3001.");
    }

    public void Dispose() => _frames.Dispose();

    private List<double> Draw() => [.. _normal.Samples().Take(Rows)];

    private void Load(string formula, params IEnumerable<string>[] columns)
    {
        var cells = columns.Select((column, index) => column.Prepend($"x{index + 1}").ToList()).ToList();
        var lines = Enumerable.Range(0, Rows + 1)
            .Select(row => (row == 0 ? "y," : $"{row % 7},") + string.Join(',', cells.Select(x => x[row])));
        _frames.Load(_frames.Csv(string.Join('|', lines)), formula);
    }
}
