using System.Text.Json;
using CsCheck;
using MathNet.Numerics.Statistics;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Expected values come from R: Samples/make.R, and the reference cases.</summary>
public sealed class DesignAgainstRTests : IDisposable
{
    private static readonly RDesign[] Designs =
        JsonSerializer.Deserialize<RDesign[]>(File.ReadAllText(Frames.Sample("designs.json")), JsonSerializerOptions.Web)!;

    private readonly Frames _frames = new();

    public static TheoryData<string> Formulas => [.. Designs.Select(design => design.Formula)];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Columns_and_names_are_those_of_model_matrix_also_on_new_rows_beyond_the_range(string formula)
    {
        var expected = Designs.Single(design => design.Formula == formula);
        var frame = _frames.Load(Frames.Train, formula);
        Assert.Equal(expected.Names, frame.Design.Groups.SelectMany(group => group.ColumnNames));
        Frames.AssertClose(expected.Train, Frames.Matrix(frame), 1e-12);
        for (var column = 0; column < expected.Names.Length; column++)
        {
            var unit = new double[expected.Names.Length];
            unit[column] = 1;
            var predictions = _frames.Predict(new Model(frame.Design, 0, unit, "test", 0, 0), Frames.Sample("new.csv"));
            Frames.AssertClose(expected.New.Select(row => row[column]), predictions, 1e-12);
        }
    }

    [Fact]
    public void Bases_match_the_reference()
    {
        var frame = _frames.Load(Repository.Reference("additive.csv"), "y ~ z1 + ns(z1, df=4) + bs(z1, df=6) + poly(z1, 3)");
        Frames.AssertClose(Frames.Numbers(Repository.Reference("bases.csv")), Frames.Matrix(frame), 1e-14);
    }

    [SkippableTheory]
    [InlineData("additive")]
    [InlineData("categorical")]
    [InlineData("varying")]
    [InlineData("wide")]
    [InlineData("nhanes")]
    public void Reference_designs_have_the_expected_shape(string name)
    {
        using var json = JsonDocument.Parse(File.ReadAllText(Repository.Reference(name + ".expected.json")));
        int Count(string key) => json.RootElement.GetProperty(key).GetInt32();
        var formula = json.RootElement.GetProperty("formula").GetString()!;
        var options = new FrameOptions(formula) { FoldColumn = (UserOption.FoldColumn, "fold") };
        var frame = _frames.Load(Repository.Reference(name + ".csv"), options);
        Assert.Equal(
            (Count("rows"), Count("columns"), Count("groups")), (frame.RowCount, frame.Groups.Columns, frame.Groups.Count));
        Assert.Empty(_frames.Warnings);
    }

    [SkippableFact]
    public void Nhanes_as_published_drops_its_incomplete_rows_and_keeps_terms_in_written_order()
    {
        using var json = JsonDocument.Parse(File.ReadAllText(Repository.Reference("nhanes.expected.json")));
        var formula = json.RootElement.GetProperty("formula").GetString()!;
        var frame = _frames.Load(Repository.External("data/nhanes_telomere.csv"), formula);
        Assert.Equal((1003, 327), (frame.RowCount, frame.RowsDropped));
        _frames.AssertWarned("327 of 1,330");
        Assert.Equal("ns(log(LBX074LA), df=2):ns(log(LBX099LA), df=2)", frame.Design.Groups[18].Name);
        Assert.Equal("age_cent", frame.Design.Groups[171].Name);
        Assert.Equal(0, frame.Response.Mean(), 1e-12);
        Assert.Equal(1, frame.Response.StandardDeviation(), 1e-12);
        Assert.Equal(Frames.Matrix(_frames.Load(Repository.Reference("nhanes.csv"), formula)), Frames.Matrix(frame));
    }

    [Fact]
    public void Quantiles_are_of_type_7_with_and_without_ties()
    {
        var values = Gen.OneOf(Gen.Double[-1e3, 1e3].Array[1, 60], Gen.Int[0, 3].Select(value => (double)value).Array[1, 60]);
        foreach (var (x, count) in Gen.Select(values, Gen.Int[0, 12]).Cases(500))
        {
            var expected = Enumerable.Range(1, count).Select(cut => x.QuantileCustom(cut / (count + 1.0), QuantileDefinition.R7));
            Frames.AssertClose(expected.ToList(), ColumnStatistics.InnerQuantiles(x.ToArray(), count), 1e-10);
        }
    }

    /// <summary>Multiples of 1/1024 stay exact when shifted by 1e9, so any loss would be the code's.</summary>
    [Theory]
    [InlineData(1e9, 1)]
    [InlineData(-1e9, 4)]
    [InlineData(0, 1e9)]
    [InlineData(0, 1e-9)]
    public void Shifting_or_rescaling_a_column_costs_no_digits(double shift, double scale)
    {
        const string Formula = "y ~ ns(x, df=4) + bs(x, df=6) + poly(x, 5) + scale(x) + vc(z, x, df=7)";
        var x = Gen.Int[0, 1024].Select(step => step / 1024.0).Cases(64).ToList();
        double[][] Design(Func<double, double> change) => Frames.Matrix(_frames.Load(
            _frames.Csv("y,z,x|" + string.Join('|', x.Select((value, row) => $"{row % 5},{row % 7},{change(value)}"))), Formula));

        Frames.AssertClose(Design(value => value), Design(value => shift + (scale * value)), 1e-12);
    }

    [Fact]
    public void A_curve_is_the_groups_part_of_the_prediction()
    {
        var frame = _frames.Load(Frames.Train, "y ~ poly(log(x), 2, raw=TRUE) + vc(z, t, df=5) + z + site + ns(x, 2):z");
        var smooth = frame.Design.Curve(0, [2, -1])!;
        var logs = Frames.Matrix(frame).Select(row => row[0]).ToList();
        Assert.Equal(("log(x)", logs.Min(), logs.Max(), false),
            (smooth.Variable, smooth.X[0], smooth.X[^1], smooth.IsCoefficientFunction));
        Frames.AssertClose(smooth.X.Select(at => (2 * at) - (at * at)), smooth.Y, 1e-14);

        // B-splines sum to one.
        var varying = frame.Design.Curve(1, [3, 3, 3, 3, 3])!;
        Assert.Equal(("t", true), (varying.Variable, varying.IsCoefficientFunction));
        Assert.All(varying.Y, value => Assert.Equal(3, value, 1e-14));
        Assert.All([2, 3, 4], group => Assert.Null(frame.Design.Curve(group, new double[frame.Groups.Size(group)])));
    }

    public void Dispose() => _frames.Dispose();

    private sealed record RDesign(string Formula, string[] Names, double[][] Train, double[][] New);
}
