using System.Globalization;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;

namespace VgpencrCluster.Cli.Tests;

/// <summary>A result folder, read as a user's script would read it.</summary>
internal sealed record Outcome(string Folder, ToolRun Run)
{
    /// <summary>The files whose every byte the data, the options and the seed decide.</summary>
    public static readonly string[] Reproducible = ["cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json"];

    public JsonElement Summary => JsonDocument.Parse(Text("summary.json")).RootElement;

    public static Outcome Of(string folder, params string[] arguments) =>
        new(folder, Tool.Vgpencr([.. arguments, "--out", folder]).Succeeded());

    public static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    public string Text(string file) => File.ReadAllText(Path.Combine(Folder, file));

    public string Header(string file) => Text(file).Split('\n')[0];

    public string[] Column(string file, string name) => ColumnOf(Text(file), name);

    public double[] Numbers(string file, string name) => [.. Column(file, name).Select(Parse)];

    public double[] Predict(string dataPath) =>
        [.. ColumnOf(Tool.Vgpencr("predict", Path.Combine(Folder, "model.json"), dataPath).Succeeded().Output, "prediction").Select(Parse)];

    private static string[] ColumnOf(string csv, string name)
    {
        using var parser = new TextFieldParser(new StringReader(csv)) { Delimiters = [","] };
        var (index, cells) = (Array.IndexOf(parser.ReadFields(), name), new List<string>());
        while (parser.ReadFields() is { } row)
        {
            cells.Add(row[index]);
        }

        return [.. cells];
    }
}
