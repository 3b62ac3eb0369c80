using System.Globalization;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Loads frames from text, and keeps their warnings.</summary>
internal sealed class Frames : IDisposable
{
    private readonly List<ModelFrame> _loaded = [];

    public static string Train => Sample("train.csv");

    public ScratchFolder Folder { get; } = new();

    public List<string> Warnings { get; } = [];

    public static string Sample(string name) => Repository.File("tests/Core.Tests/Formulas/Samples/" + name);

    /// <summary>Reads a plain numeric CSV file without the code under test.</summary>
    public static double[][] Numbers(string path) => [.. File.ReadLines(path).Skip(1)
        .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    public static double[][] Matrix(ModelFrame frame)
    {
        var cells = new double[frame.RowCount * frame.Groups.Columns];
        frame.Fill(0, frame.RowCount, cells, frame.Groups.Columns);
        return [.. cells.Chunk(frame.Groups.Columns)];
    }

    public static string[] GroupNames(ModelFrame frame) => [.. frame.Design.Groups.Select(group => group.Name)];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) => Assert.Equal(
        expected, actual, (want, got) =>
            double.IsNaN(want) ? double.IsNaN(got) : Math.Abs(want - got) <= tolerance * Math.Max(1, Math.Abs(want)));

    public static void AssertClose(double[][] expected, double[][] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        AssertClose(expected.SelectMany(row => row), actual.SelectMany(row => row), tolerance);
    }

    public static void AssertRefused(Func<object> action, params string[] words)
    {
        var message = Assert.Throws<InputException>(action).Diagnostic.Words();
        Assert.All(words, word => Assert.True(message.Contains(word), $"No \"{word}\" in: {message}"));
    }

    /// <summary>Writes a table whose rows are parted by '|'.</summary>
    public string Csv(string rows, string name = "data.csv") => Folder.Write(name, rows.Replace('|', '\n') + "\n");

    public ModelFrame Load(string path, string formula) => Load(path, new FrameOptions(formula));

    public ModelFrame Load(string path, FrameOptions options)
    {
        _loaded.Add(ModelFrame.Load(path, options, warning => Warnings.Add(warning.Words())));
        return _loaded[^1];
    }

    public double[] Predict(Model model, string path) => Prediction.Compute(model, path, new(), warning => Warnings.Add(warning.Words()));

    public void AssertWarned(params string[] words) => Assert.True(
        Warnings.Count(warning => words.All(warning.Contains)) == 1, $"The warnings were: {string.Join('\n', Warnings)}");

    public void Dispose()
    {
        _loaded.ForEach(frame => frame.Dispose());
        Folder.Dispose();
    }
}
