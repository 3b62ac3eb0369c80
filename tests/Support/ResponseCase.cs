using System.Globalization;
using System.Text.Json;
using VgpencrCluster.Core;

namespace VgpencrCluster.Testing;

/// <summary>Data with a response of each kind, and the values that a script in tests/Reference computes for one of them.</summary>
/// <param name="file">The file of expected values.</param>
/// <param name="name">Words joined by hyphens, which say how the data is fitted.</param>
internal sealed class ResponseCase(string file, string name)
{
    private readonly JsonElement _expected = Read(file).GetProperty(name);
    private readonly string[][] _cells = [.. File.ReadLines(PathOf(file, name)).Select(line => line.Split(','))];

    /// <summary>Those of the expected survival.</summary>
    public static double[] Times => [0, 1, 2.5, 7, 12];

    public string DataPath => PathOf(file, name);

    public ResponseFamily Family =>
        Has("gaussian") ? ResponseFamily.Gaussian
        : Has("binomial") ? ResponseFamily.Binomial
        : Has("poisson") ? ResponseFamily.Poisson
        : ResponseFamily.Cox;

    public Ties Ties => Has("breslow") ? Ties.Breslow : Ties.Efron;

    public double[] Response => Column(new[] { "y", "ill", "count", "time" }[(int)Family]);

    public bool[] Events => Family == ResponseFamily.Cox ? Array.ConvertAll(Column("status"), status => status == 1) : null;

    public double[] Weights => Has("weighted") || Has("tall") || file == "hybrid" ? Column("w") : null;

    public double[] Offsets => Weights is not null && Family != ResponseFamily.Gaussian ? Column("o") : null;

    public int[] Folds => Array.ConvertAll(Column("fold"), fold => (int)fold - 1);

    public static IEnumerable<string> Names(string file) => Read(file).EnumerateObject().Select(entry => entry.Name);

    public bool Has(string word) => name.Split('-').Contains(word);

    public double[] Column(string column) =>
        [.. _cells.Skip(1).Select(row => double.Parse(row[Array.IndexOf(_cells[0], column)], CultureInfo.InvariantCulture))];

    /// <summary>Of x1, x2 and so on.</summary>
    public double[][] Rows(int columnCount)
    {
        double[][] columns = [.. Enumerable.Range(1, columnCount).Select(column => Column($"x{column}"))];
        return [.. Enumerable.Range(0, _cells.Length - 1).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    public double[] Expected(string key) => _expected.GetProperty(key) is { ValueKind: JsonValueKind.Array } values
        ? values.Deserialize<double[]>()
        : [_expected.GetProperty(key).GetDouble()];

    private static string PathOf(string file, string name) => Repository.Reference(
        file == "hybrid" ? $"hybrid-{name.Split('-')[0]}.csv"
        : name.StartsWith("wide", StringComparison.Ordinal) ? "responses-wide.csv"
        : "responses.csv");

    private static JsonElement Read(string file) =>
        JsonDocument.Parse(File.ReadAllText(Repository.Reference(file + ".expected.json"))).RootElement;
}
