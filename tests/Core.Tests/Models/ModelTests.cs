using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Models;

public sealed class ModelTests : IDisposable
{
    private const string EveryKindOfTerm =
        "y ~ keep(z) + site + smoker + factor(dose) + ns(log(x), df=3) + bs(t, df=4, degree=2) + poly(z, 2)"
        + " + poly(x, 2, raw=TRUE) + scale(t) + vc(z, t, df=5) + site:ns(x, 2)"
        + " + group(sqrt(x), exp(-abs(z)), factor(t > 10), name=\"mixed\")"
        + " + I(log2(x) + log10(x) * log1p(x) - sin(t) / cos(z)^2)"
        + " + I((x < 4) + (x <= 5) + (x >= 6) + (dose == 2) + (dose != 10))";

    // Users keep their models, so this file must never be written again. A new format gets a new sample beside it.
    private static readonly string Version1 = Sample("model-v1.json");

    private readonly Frames _frames = new();

    /// <summary>Computed by R; see Formulas/Samples/make.R.</summary>
    private static IEnumerable<double> ExpectedPredictions =>
        Frames.Numbers(Repository.File("tests/Core.Tests/Models/Samples/predictions.csv")).Select(row => row[0]);

    [Fact]
    public void A_stored_model_of_version_1_still_predicts_the_same() =>
        Frames.AssertClose(ExpectedPredictions, _frames.Predict(ModelFile.Read(Version1), Frames.Sample("new.csv")), 1e-12);

    /// <summary>
    /// Each model and its predictions were written by the release that brought its format. The formulas of the first two now
    /// give other columns.
    /// </summary>
    [Theory]
    [InlineData("v1-interactions")]
    [InlineData("v1-minus")]
    [InlineData("model-v2")]
    public void A_stored_model_predicts_to_the_last_bit_as_it_did_and_is_written_back_unchanged(string name)
    {
        var model = ModelFile.Read(Sample(name + ".json"));
        var expected = File.ReadLines(Sample(name + ".csv")).Skip(1)
            .Select(line => line == "NA" ? double.NaN : double.Parse(line, CultureInfo.InvariantCulture));
        Assert.Equal(expected, _frames.Predict(model, Sample("rows.csv")));
        Assert.Equal(File.ReadAllText(Sample(name + ".json")), Json(model));
    }

    /// <summary>Their predictions are compared with R's in the tests of the command.</summary>
    [Theory]
    [InlineData("v3-gaussian.json", ResponseFamily.Gaussian, null)]
    [InlineData("v3-binomial.json", ResponseFamily.Binomial, "case")]
    [InlineData("v3-poisson.json", ResponseFamily.Poisson, null)]
    [InlineData("v3-cox.json", ResponseFamily.Cox, "2")]
    public void A_stored_model_of_version_3_is_written_back_unchanged(string name, ResponseFamily family, string? label)
    {
        var model = ModelFile.Read(Sample(name));
        Assert.Equal((family, label), (model.Family.Kind, model.Design.Event));
        Assert.Equal(File.ReadAllText(Sample(name)), Json(model));
        Assert.Contains("\"format_version\": 3,", Json(model));
    }

    [Theory]
    [InlineData("v4-strata.json", false)]
    [InlineData("v4-sets.json", true)]
    public void A_stored_model_with_strata_is_written_back_unchanged(string name, bool isConditional)
    {
        var model = ModelFile.Read(Sample(name));
        Assert.Equal(isConditional, model.Family.IsConditional);
        Assert.Equal(File.ReadAllText(Sample(name)), Json(model));
        Assert.Contains("\"format_version\": 4,", Json(model));
    }

    [Theory]
    [InlineData("\"cox\"", "\"gamma\"", "'family' should be")]
    [InlineData("\"baseline\"", "\"hazard\"", "'baseline' is missing")]
    [InlineData("\"times\": [", "\"times\": [9,", "'times' should be ascending")]
    [InlineData("\"cumulative_hazards\": [", "\"cumulative_hazards\": [0,", "one for each time")]
    public void A_damaged_Cox_model_is_refused(string original, string replacement, string words) => Frames.AssertRefused(
        () => ModelFile.Read(_frames.Folder.Write("model.json", File.ReadAllText(Sample("v3-cox.json")).Replace(original, replacement))),
        "model.json is damaged", words);

    [Fact]
    public void An_offset_is_scaled_as_in_training_and_matches_levels_as_a_term_does() => Frames.AssertClose(
        [1 + 20 - 0.5, 1 + 70 + 4.5 + 1],
        _frames.Predict(Small("y ~ x + offset(scale(x, scale=FALSE)) + offset(k == '2')"), _frames.Csv("x,k|2,3+|7,2.0")), 1e-14);

    [Theory]
    [InlineData("y ~ g + offset(x)", 3)]
    [InlineData("y ~ x * g + I(x > 2)", 1)]
    [InlineData("y ~ relevel(factor(g), ref='b') + stats::poly(x, 2)", 1)]
    [InlineData("y ~ g / x", 2)]
    [InlineData("y ~ pmin(x, 2)", 2)]
    [InlineData("y ~ I(g == 'a')", 2)]
    public void A_model_is_written_in_the_lowest_version_that_holds_it(string formula, int version) =>
        Assert.Contains($"\"format_version\": {version},", Json(Small(formula)));

    [Fact]
    public void A_value_outside_the_breaks_gets_no_prediction_and_a_warning()
    {
        Assert.Equal([1, double.NaN, 11], _frames.Predict(Small("y ~ cut(x, 2)"), _frames.Csv("x|1|4.1|4")));
        _frames.AssertWarned("No prediction for 1 of 3 rows", "row 2, column 'x' is 4.1");
    }

    [Fact]
    public void A_model_survives_its_file_to_the_last_bit()
    {
        // The last term, whose two coefficients are 0, is there as the margin of site:ns(x, 2).
        var design = _frames.Load(Frames.Train, EveryKindOfTerm + " + ns(x, 2)").Design;
        var model = new Model(
            design, 0.5, [.. Enumerable.Range(1, design.Layout.Columns - 2).Select(j => Math.Sin(j)), 0, 0], "vgpencr", 0.25, 0.9);
        var stored = Stored(model);
        Assert.Equal(Json(model), Json(stored));
        Assert.Equal(_frames.Predict(model, Frames.Sample("new.csv")), _frames.Predict(stored, Frames.Sample("new.csv")));
        Frames.AssertClose(ExpectedPredictions, _frames.Predict(stored, Frames.Sample("new.csv")), 1e-12);
    }

    [Theory]
    [InlineData("\"format_version\": 1", "\"format_version\": 5", "Update vgpencr")]
    [InlineData("\"format_version\"", "\"rows\"", "not a model")]
    [InlineData("{\n  \"format_version\"", "y,x\n", "not a model")]
    [InlineData("\"features\": [", "\"features\": ", "not valid JSON at line")]
    [InlineData("\"intercept\": 0.5", "\"intercept\": \"NaN\"", "'intercept' should be numeric")]
    [InlineData("\"coefficients\": [", "\"coefficients\": [1,", "group 'z' do not match")]
    public void Another_file_is_refused(string original, string replacement, string words) => Frames.AssertRefused(
        () => ModelFile.Read(_frames.Folder.Write("model.json", File.ReadAllText(Version1).Replace(original, replacement))),
        "model.json", words);

    [Theory]
    [InlineData("model-v1.json", "../../Formulas/Samples/new.csv")]
    [InlineData("model-v2.json", "rows.csv")]
    [InlineData("v3-poisson.json", "patients.csv")]
    [InlineData("v3-cox.json", "patients.csv")]
    [InlineData("v4-strata.json", "../../../Reference/survival/heart.csv")]
    public void Losing_any_one_value_gives_a_refusal_or_a_model_that_works(string model, string rows)
    {
        static IEnumerable<JsonNode> Below(JsonNode node) =>
            (node as JsonArray ?? (node as JsonObject)?.Select(field => field.Value) ?? [])
                .SelectMany(child => Below(child!).Prepend(child!));

        var refusals = 0;
        var count = Below(JsonNode.Parse(File.ReadAllText(Sample(model)))!).Count();
        for (var lost = 0; lost < count; lost++)
        {
            var root = JsonNode.Parse(File.ReadAllText(Sample(model)))!;
            var node = Below(root).ElementAt(lost);
            _ = node.Parent is JsonArray list ? list.Remove(node) : node.Parent!.AsObject().Remove(node.GetPropertyName());
            var fault = Record.Exception(() =>
                _frames.Predict(
                    ModelFile.Read(_frames.Folder.Write("model.json", root.ToJsonString())), Sample(rows)));
            Assert.True(fault is null or InputException, fault?.ToString());
            refusals += fault is null ? 0 : 1;
        }

        Assert.InRange(refusals, count * 9 / 10, count);
    }

    [Fact]
    public void Columns_are_found_by_name_and_rows_with_gaps_keep_their_places()
    {
        var rows = _frames.Csv("note,g,x|hello,b,2|,NA,3|,c,|,,|,c,-999|,a,1.5");
        Assert.Equal([121, double.NaN, double.NaN, double.NaN, double.NaN, 16], _frames.Predict(Small("y ~ x + g"), rows));
        _frames.AssertWarned("4 of 6 rows");
    }

    [Fact]
    public void A_level_matches_however_its_number_is_written_and_whatever_else_the_column_holds()
    {
        Assert.Equal([11, 101], _frames.Predict(Small("y ~ factor(k)"), _frames.Csv("k|2.0|3+")));
        Assert.Equal([11, 1], _frames.Predict(Small("y ~ factor(k)"), _frames.Csv("k|2|01")));
    }

    [Theory]
    [InlineData("y ~ x + g", "x,g|1,a|2,d", "row 2 (line 3): column 'g' has 'd', a level that the training data did not have")]
    [InlineData("y ~ x + g", "x,g|1,a|<LOD,b", "row 2 (line 3): column 'x' has '<LOD'")]
    [InlineData("y ~ x + g", "xx,g|1,a", "the model needs: 'x'. Did you mean 'xx'?")]
    [InlineData("y ~ interaction(g, k)", "g,k|a,1|b,1", "interaction(g, k) has 'b.1', a level that the training data did not have")]
    [InlineData("y ~ g:x", "x,g|1,d", "column 'g' has 'd'")]
    [InlineData("y ~ ifelse(g == 'a', x, 0)", "x,g|<LOD,a", "column 'x' has '<LOD'")]
    [InlineData("y ~ g + offset(log(x))", "g|a", "the model needs: 'x'")]
    [InlineData("y ~ g + offset(log(x))", "g,x|a,1|b,0", "row 2 (line 3): column 'x' is 0")]
    [InlineData("y ~ g + offset(x)", "g,x|a,1|b,<LOD", "row 2 (line 3): column 'x' has '<LOD'")]
    [InlineData("y ~ log(x)", "x|1|0", "row 2 (line 3): column 'x' is 0")]
    [InlineData("y ~ poly(x, 3, raw=TRUE)", "x|1|1e120", "row 2 (line 3): the values are too large")]
    public void Bad_rows_are_refused(string formula, string rows, string words) =>
        Frames.AssertRefused(() => _frames.Predict(Small(formula), _frames.Csv(rows)), words);

    [Fact]
    public void Extrapolation_is_mentioned_only_for_curves_in_the_model()
    {
        var model = Small("y ~ ns(x, 2)");
        var rows = _frames.Csv("x|0|2|9");
        _frames.Predict(model with { Coefficients = [0, 0] }, rows);
        Assert.Empty(_frames.Warnings);
        _frames.Predict(model, rows);
        _frames.AssertWarned("x is outside 1 to 4 in 2 rows");
    }

    [Fact]
    public void A_file_without_rows_gives_no_predictions() =>
        Assert.Empty(_frames.Predict(Small("y ~ x + g"), _frames.Csv("x,g")));

    public void Dispose() => _frames.Dispose();

    private static string Sample(string name) => Repository.File("tests/Core.Tests/Models/Samples/" + name);

    private static string Json(Model model)
    {
        var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private Model Stored(Model model) => ModelFile.Read(_frames.Folder.Write("model.json", Json(model)));

    /// <summary>The intercept is 1, the coefficients are 10, 100, …, and -999 means missing.</summary>
    private Model Small(string formula)
    {
        var options = new FrameOptions(formula) { Table = new() { MissingWords = ["-999"] } };
        var design = _frames.Load(_frames.Csv("y,x,g,k|1,1,a,1|2,2,b,2|3,3,c,3+|5,4,a,2", "train.csv"), options).Design;
        return Stored(new Model(
            design, 1, [.. Enumerable.Range(1, design.Layout.Columns).Select(j => Math.Pow(10, j))], "test", double.NaN, 0));
    }
}
