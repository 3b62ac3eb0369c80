using ParquetSharp;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>A Gaussian <c>cv</c> of 500,000 rows and 11 columns, from one Parquet file and from 5,000.</summary>
internal static class SmallParts
{
    private const int Parts = 5000, RowsEach = 100, Covariates = 10;

    public static void Run(Bench bench)
    {
        var random = new SeededRandom(1);
        double[][] columns = [.. Enumerable.Range(0, Covariates + 1).Select(_ => new double[Parts * RowsEach])
            .Select(column => Array.ConvertAll(column, _ => random.NextNormal()))];
        columns[0] = [.. columns[0].Zip(columns[1], (noise, signal) => noise + signal)];
        Write(bench.PathOf("whole.parquet"), columns, ..);
        Directory.CreateDirectory(bench.PathOf("parts"));
        for (var part = 0; part < Parts; part++)
        {
            Write(bench.PathOf($"parts/part-{part}.parquet"), columns, (part * RowsEach)..((part + 1) * RowsEach));
        }

        Measured Cv(string data) => bench.Job("out", "cv", data, "--formula", "y ~ .");
        var (whole, parts) = (Cv("whole.parquet"), Cv("parts"));
        Console.WriteLine($"One file: {whole}. {Parts:N0} parts: {parts}, which is {parts.Seconds / whole.Seconds:F1} times as long");
    }

    private static void Write(string path, double[][] columns, Range rows)
    {
        using var file = new ParquetFileWriter(path, [.. columns.Select((_, index) => new Column<double>(index == 0 ? "y" : $"x{index}"))]);
        using var group = file.AppendRowGroup();
        foreach (var column in columns)
        {
            using var writer = group.NextColumn().LogicalWriter<double>();
            writer.WriteBatch(column.AsSpan(rows));
        }

        file.Close();
    }
}
