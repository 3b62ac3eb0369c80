using System.Globalization;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Reads result files that have no quoted cell.</summary>
internal static class ResultCells
{
    public static double[] Column(string folder, string file, string name)
    {
        var rows = Rows(folder, file);
        return [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture))];
    }

    /// <summary>Every cell outside the columns of seconds.</summary>
    public static string[] Timeless(string folder, string file)
    {
        var rows = Rows(folder, file);
        Assert.True(rows.Count > 1, $"{file} has no rows.");
        return [.. rows.SelectMany(row => row.Where((_, column) => !rows[0][column].StartsWith("seconds", StringComparison.Ordinal)))];
    }

    private static List<string[]> Rows(string folder, string file) =>
        [.. File.ReadAllLines(Path.Combine(folder, file)).Select(line => line.Split(','))];
}
