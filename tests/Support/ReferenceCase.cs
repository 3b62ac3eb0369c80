using System.Text.Json;

namespace VgpencrCluster.Testing;

/// <summary>A dataset with the values that tests/Reference/vgpencr.R computes for it.</summary>
internal sealed class ReferenceCase(string name)
{
    private readonly JsonElement _expected = JsonDocument.Parse(File.ReadAllText(Repository.Reference(name + ".expected.json")))
        .RootElement;

    public static IEnumerable<string> Names => ["additive", "categorical", "varying", "wide", "nhanes"];

    public string DataPath => Repository.Reference(name + ".csv");

    public string Formula => _expected.GetProperty("formula").GetString();

    public int Count(string key) => _expected.GetProperty(key).GetInt32();

    public double[] Numbers(string key) => _expected.GetProperty(key).Deserialize<double[]>();

    /// <summary>Counted from 1.</summary>
    public int Step(string rule) => _expected.GetProperty("step").GetProperty(rule).GetInt32();

    public double[] Fitted(string rule) => _expected.GetProperty("fitted").GetProperty(rule).Deserialize<double[]>();
}
