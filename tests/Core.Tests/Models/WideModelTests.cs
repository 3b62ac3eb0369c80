using System.Text;
using System.Text.Json.Nodes;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Models;

/// <summary>Designs and models of a matrix with very many columns.</summary>
public sealed class WideModelTests : IDisposable
{
    private const int Rows = 12, Wide = LeftOut.MostListed + 10;

    private readonly Frames _frames = new();

    private string Data =>
        _frames.Csv("y,g,z|" + string.Join('|', Enumerable.Range(0, Rows).Select(row => $"{row},{"abc"[row % 3]},{row % 5}")));

    /// <summary>In brackets, a wildcard is compiled for each of its columns.</summary>
    [Theory]
    [InlineData("y ~ ", ".", "")]
    [InlineData("y ~ keep(V4) + ", ".", " - V7 + V2:g + g:z + ns(V9, 2)")]
    [InlineData("y ~ g * z + group(V3, V12, name='pair') + ", "cols('V1*', 'V?')", " + g:V5")]
    public void Runs_of_columns_give_the_design_that_each_alone_would(string before, string wildcard, string after)
    {
        foreach (var prior in (PriorKind[])[PriorKind.Horseshoe, PriorKind.Adaptive])
        {
            var options = new FrameOptions(before + wildcard + after) { Table = Matrix(25), Prior = prior };
            var inRuns = _frames.Load(Data, options);
            var alone = _frames.Load(Data, options with { Formula = $"{before}({wildcard}){after}" });
            double[] coefficients = [.. Enumerable.Range(1, alone.Groups.Columns).Select(column => Math.Sin(column))];

            Assert.Equal(Frames.Matrix(alone), Frames.Matrix(inRuns));
            Assert.Equal(
                Json(new Model(alone.Design, 1, coefficients, "test", 1, 0)).Replace($"({wildcard})", wildcard),
                Json(new Model(inRuns.Design, 1, coefficients, "test", 1, 0)));
        }
    }

    [Fact]
    public void A_mistyped_column_is_compared_with_all_of_the_matrix() => Frames.AssertRefused(
        () => _frames.Load(Data, new FrameOptions("y ~ . - v17") { Table = Matrix(25) }), "no column 'v17'", "'V17'");

    [Fact]
    public void A_model_leaves_out_many_idle_columns_and_still_tells_another_matrix()
    {
        var design = _frames.Load(Data, new FrameOptions("y ~ . - g") { Table = Matrix(Wide) }).Design;
        var coefficients = new double[Wide + 1];
        coefficients[3] = 2;
        var text = Json(new Model(design, 1, coefficients, "test", 1, 0));
        var model = ModelFile.Read(_frames.Folder.Write("model.json", text));
        double[] Predict(Model stored, int columns) =>
            Prediction.Compute(stored, Data, Matrix(columns), warning => _frames.Warnings.Add(warning.Words()));

        Assert.Equal(["z", "V3", $"V{Wide}"], model.Design.Groups.Select(group => group.Name));
        Assert.Equal(Wide - 2, (int)JsonNode.Parse(text)!["left_out"]!["groups"]!);
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => 1.0 + (2 * Cell(row, 2))), Predict(model, Wide));
        Assert.Empty(_frames.Warnings);
        Frames.AssertRefused(() => Predict(model, Wide - 1), $"x.mtx has {Wide - 1:N0} columns", $"had {Wide:N0}");
        Frames.AssertRefused(() => Predict(model with { LeftOut = null }, Wide - 1), $"'V{Wide}'");
        Predict(model, Wide + 1);
        _frames.AssertWarned($"x.mtx has {Wide + 1:N0} columns");
    }

    public void Dispose() => _frames.Dispose();

    private static int Cell(int row, int column) => new SeededRandom((column * Rows) + row).NextIndex(8) is var draw and > 4 ? draw - 4 : 0;

    private static string Json(Model model)
    {
        var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>Row by row, and empty beyond its first columns.</summary>
    private TableOptions Matrix(int columns)
    {
        var entries = Enumerable.Range(0, Rows)
            .SelectMany(row => Enumerable.Range(0, 25).Select(column => $"{row + 1} {column + 1} {Cell(row, column)}\n"));
        var text = $"%%MatrixMarket matrix coordinate integer general\n{Rows} {columns} {25 * Rows}\n{string.Concat(entries)}";
        return new() { MatrixPath = _frames.Folder.Write("x.mtx", text) };
    }
}
