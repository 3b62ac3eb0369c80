using System.Runtime.InteropServices;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The screened posterior's error with defaults on designs that are hard for screening, beside the lasso's.</summary>
internal static class ScreenedQuality
{
    private const int Datasets = 20;

    public static void Run(Bench bench)
    {
        Compare(bench, "AR(0.8), 20 effects", random => SparseDesign.Autoregressive(0.8, 20, random));
        Compare(bench, "AR(0.5), 100 effects", random => SparseDesign.Autoregressive(0.5, 100, random));
        Compare(bench, "two columns that matter only together", SparseDesign.Joint);
    }

    private static void Compare(Bench bench, string label, Func<SeededRandom, SparseDesign> draw)
    {
        var errors = Enumerable.Range(1, Datasets).AsParallel().Select(seed =>
        {
            var random = new SeededRandom(seed);
            var design = draw(random);
            var (x, y) = design.Draw(random);
            var data = new GroupedData(x, y, Enumerable.Range(0, SparseDesign.Columns).Select(column => $"{column}"));
            var model = Vgpencr.CrossValidate(data, new() { Estimator = new() { MaxThreads = 1 } }).Model;
            File.WriteAllBytes(bench.PathOf($"{seed}.bin"), MemoryMarshal.AsBytes<double>([.. data.Rows.SelectMany(row => row), .. y]));
            var lasso = bench.Peer("glmnet", "lasso.R", $"{seed}.bin", $"{SparseDesign.Rows}", $"{SparseDesign.Columns}");
            return (Ours: design.Mspe(model.Intercept, model.Coefficients),
                Lasso: lasso is null ? double.NaN : design.Mspe(lasso[0], lasso[1..]));
        }).ToList();
        var (ours, theirs) = (Estimate.Of(errors.ConvertAll(pair => pair.Ours)), Estimate.Of(errors.ConvertAll(pair => pair.Lasso)));
        Console.WriteLine(
            $"{label}: MSPE {ours.Mean:F3} ({ours.StandardError:F3}), the lasso's {theirs.Mean:F3} ({theirs.StandardError:F3}), "
            + $"ratio {ours.Mean / theirs.Mean:F3}");
    }
}
