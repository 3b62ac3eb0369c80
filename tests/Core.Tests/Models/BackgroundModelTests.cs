using System.Text;
using System.Text.Json.Nodes;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Models;

/// <summary>Models of the hybrid prior, in which nearly every column has a small coefficient.</summary>
public sealed class BackgroundModelTests : IDisposable
{
    private readonly Frames _frames = new();

    [Fact]
    public void A_background_is_stored_beside_the_totals_in_the_first_format()
    {
        var json = Json(Small(PriorKind.Horseshoe, [3, 0.25, 0.5], [1, 0.25, 0.5]));
        var stored = Read(json);
        Assert.Equal(1, (int)json["format_version"]!);
        Assert.Equal([3, 0.25, 0.5], stored.Coefficients);
        Assert.Equal([1, 0.25, 0.5], stored.Background!);
        Assert.Equal((true, false), (stored.IsSelected(0), stored.IsSelected(1)));
        Assert.Equal([1 + 6 + 0.5], _frames.Predict(stored, _frames.Csv("x,g|2,c")));
    }

    [Fact]
    public void A_background_is_stored_in_treatment_coding_as_the_totals_are()
    {
        var stored = Read(Json(Small(PriorKind.Adaptive, [3, 0.25, 0.5, 1], [1, 0.25, 0.5, 1])));
        Assert.Equal([1, 0.25, 0.75], stored.Background!);
        Assert.Equal((1.25, true, false), (stored.Intercept, stored.IsSelected(0), stored.IsSelected(1)));
    }

    [Fact]
    public void A_background_that_does_not_fit_the_groups_is_refused()
    {
        var json = Json(Small(PriorKind.Horseshoe, [3, 0.25, 0.5], [1, 0.25, 0.5]));
        json["groups"]![1]!["background"]!.AsArray().RemoveAt(0);
        Frames.AssertRefused(() => Read(json), "is damaged", "group 'g'");
        json["groups"]![1]!.AsObject().Remove("background");
        Frames.AssertRefused(() => Read(json), "is damaged", "'background' should be in every group or in none");
    }

    [Fact]
    public void A_far_value_of_the_background_gets_a_warning_once_it_moves_a_prediction()
    {
        var rows = string.Join('|', Enumerable.Range(0, 50).Select(row => $"{row},{row % 10},{row % 7}"));
        var design = _frames.Load(_frames.Csv("y,a,b|" + rows, "train.csv"), "y ~ a + b").Design;
        var model = new Model(design, 0, [1, 0.001], "test", double.NaN, 0) { Background = [0.001, 0.001] };

        _frames.Predict(model, _frames.Csv("a,b|1,100"));
        Assert.Empty(_frames.Warnings);
        _frames.Predict(model, _frames.Csv("a,b|1,10000"));
        _frames.AssertWarned("b is outside 0 to 6", "10000");
        _frames.Predict(model with { Background = [0.001, 0] }, _frames.Csv("a,b|1,200"));
        _frames.AssertWarned("b is outside 0 to 6", "200");
    }

    public void Dispose() => _frames.Dispose();

    private static JsonNode Json(Model model)
    {
        var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return JsonNode.Parse(Encoding.UTF8.GetString(stream.ToArray()))!;
    }

    private Model Read(JsonNode json) => ModelFile.Read(_frames.Folder.Write("model.json", json.ToJsonString()));

    private Model Small(PriorKind prior, double[] totals, double[] background)
    {
        var options = new FrameOptions("y ~ x + g") { Prior = prior };
        var frame = _frames.Load(_frames.Csv("y,x,g|1,1,a|2,2,b|3,3,c|5,4,a", "train.csv"), options);
        return new Model(frame.Design, 1, totals, "test", double.NaN, 0) { Background = background };
    }
}
