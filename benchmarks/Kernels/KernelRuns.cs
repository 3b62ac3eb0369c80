using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Benchmarks.Kernels;

/// <summary>Runs the kernel benchmarks on one core, with OpenBLAS held to the same instruction set as ours.</summary>
internal static class KernelRuns
{
    public const string HereCommand = "kernels-here";

    /// <summary>Both the runtime and OpenBLAS choose their instructions as they load, so each set takes a process.</summary>
    public static int ForEachInstructionSet()
    {
        string?[] coreTypes = Lanes512.IsSupported ? ["SkylakeX", "Haswell"] : Lanes256.IsSupported ? ["Haswell"] : [null];
        return coreTypes.Max(coreType =>
        {
            var start = new ProcessStartInfo("dotnet", [typeof(KernelRuns).Assembly.Location, HereCommand]);
            start.Environment["OPENBLAS_NUM_THREADS"] = "1";
            start.Environment["OPENBLAS_CORETYPE"] = coreType;
            start.Environment["DOTNET_EnableAVX512"] = coreType == "SkylakeX" ? "1" : "0";
            using var process = Process.Start(start)!;
            process.WaitForExit();
            return process.ExitCode;
        });
    }

    public static int Here()
    {
        var width = Lanes512.IsSupported ? 512 : Lanes256.IsSupported ? 256 : 128;
        Console.WriteLine($"== {width}-bit vectors; OpenBLAS: {OpenBlas.Description ?? "not installed, so not run"}");
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(150)).WithWarmupCount(2).WithIterationCount(10);
        var config = DefaultConfig.Instance.AddJob(job)
            .AddFilter(new BenchmarkDotNet.Filters.SimpleFilter(test => OpenBlas.Description is not null || !test.Descriptor.Baseline))
            .WithOptions(ConfigOptions.DisableLogFile);
        var summaries = BenchmarkRunner.Run([typeof(InverseDiagonalBenchmarks), typeof(RankUpdateBenchmarks)], config);
        return summaries.All(summary => !summary.HasCriticalValidationErrors && summary.Reports.All(report => report.Success)) ? 0 : 1;
    }
}
