using System.Text.Json.Nodes;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Models;

/// <summary>New data that writes a level's number in the training data's way, or in another.</summary>
public sealed class CodePredictionTests : IDisposable
{
    private readonly Frames _frames = new();

    private string ModelPath => _frames.Folder["model.json"];

    /// <summary>Release 0.1.0 made both the model and the predictions.</summary>
    [Fact]
    public void A_model_that_joined_codes_predicts_to_the_same_bit_and_says_that_it_joins_them()
    {
        Assert.Equal(Expected("v1-codes.csv"), _frames.Predict(ModelFile.Read(Sample("v1-codes.json")), Sample("codes.csv")));
        _frames.AssertWarned("Read as one level", "'042' and '0042'", "'345.10' and '345.1'", "'123456789012345679'");
        Assert.DoesNotContain("month", _frames.Warnings[0]);
    }

    /// <summary>The expected values are sums of the model's coefficients.</summary>
    [Fact]
    public void A_stored_model_with_codes_still_predicts_the_same()
    {
        Frames.AssertClose(Expected("v2-codes.csv"), _frames.Predict(ModelFile.Read(Sample("v2-codes.json")), Sample("codes.csv")), 1e-12);
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("0042 042 V10", "V10 042 0042", "2 1 0", 2)]
    [InlineData("345.1 345.10", "345.10 345.1", "1 0", 2)]
    [InlineData("123456789012345678 123456789012345679", "123456789012345679", "1", 2)]
    [InlineData("01 02 10", "10 02 01", "2 1 0", 1)]
    [InlineData("1 2 3", "3.0 2.0 1", "2 1 0", 1)]
    [InlineData("1.0 2.0 3.0", "3 2 1.0", "2 1 0", 1)]
    [InlineData("0 few many", "0 many", "0 2", 1)]
    public void Levels_match_without_a_word(string trained, string cells, string expected, int version)
    {
        Assert.Equal(expected, Predict(trained, cells));
        Assert.Empty(_frames.Warnings);
        Assert.Equal(version, (int)JsonNode.Parse(File.ReadAllText(ModelPath))["format_version"]);
    }

    [Theory]
    [InlineData("01 02", "2", "'2' and '02'")]
    [InlineData("041 042", "0042", "'0042' and '042'")]
    [InlineData("1 345.1", "345.10", "'345.10' and '345.1'")]
    [InlineData("250 42 V10", "042", "'042' and '42'")]
    [InlineData("1 250 V10", "250.0", "'250.0' and '250'")]
    public void Another_spelling_among_numbers_matches_with_a_warning(string trained, string cell, string pair)
    {
        Assert.Equal("1", Predict(trained, cell));
        _frames.AssertWarned("Read as one level", pair);
    }

    [Theory]
    [InlineData("042 V10", "0042")]
    [InlineData("042 0042", "42")]
    [InlineData("7 123456789012345678", "123456789012345679")]
    public void Another_spelling_among_codes_is_a_new_level(string trained, string cell) =>
        Frames.AssertRefused(() => Predict(trained, cell), $"has '{cell}', a level");

    [Fact]
    public void A_comparison_that_misses_by_its_spelling_gets_a_warning_and_stores_no_other_value()
    {
        Assert.Equal("1 0", Predict("01 02 0777", "01 1", "I(g == '01')"));
        _frames.AssertWarned("Different codes", "'1' and '01'");
        Assert.DoesNotContain("0777", File.ReadAllText(ModelPath));
    }

    [Fact]
    public void Codes_inside_a_compared_factor_keep_their_spelling() =>
        Assert.Equal("1 0", Predict("01 02 V1", "01 02", "I(interaction(g, 'a') == '01.a')"));

    public void Dispose() => _frames.Dispose();

    private static string Sample(string name) => Repository.File("tests/Core.Tests/Models/Samples/" + name);

    private static IEnumerable<double> Expected(string name) => Frames.Numbers(Sample(name)).Select(row => row[0]);

    /// <summary>Through a stored model that predicts each level's place from 0.</summary>
    private string Predict(string trained, string cells, string term = "factor(g)")
    {
        var design = _frames.Load(_frames.Csv(CodeTests.Rows(trained)), "y ~ " + term).Design;
        double[] places = [.. Enumerable.Range(1, design.Layout.Columns).Select(place => (double)place)];
        using (var file = File.Create(ModelPath))
        {
            ModelFile.Write(new Model(design, 0, places, "vgpencr", 1, 1), file);
        }

        _frames.Warnings.Clear();
        return string.Join(' ', _frames.Predict(ModelFile.Read(ModelPath), _frames.Csv("g|" + cells.Replace(' ', '|'), "new.csv")));
    }
}
