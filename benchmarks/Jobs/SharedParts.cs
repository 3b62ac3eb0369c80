namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The design of <see cref="ManyRows"/> in 20 parts: on one process, and on two one-slot workers that read them.</summary>
internal static class SharedParts
{
    public const int Rows = 10_000_000;
    private const int Parts = 20;

    public static void Run(Bench bench, int rows)
    {
        // Ten million rows take 9 GB of the temporary folder, and about as much again while they are read.
        Parallel.For(1, Parts + 1, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, part => bench.Tool(
            "simulate", "additive", "--size", "100", "--rows", $"{rows / Parts}", "--seed", $"{part}", "--out", $"parts/part-{part}.csv"));
        string[] job = ["cv", "parts", "--formula", Bench.Splines, "--repeats", "100", "--shared-data"];
        var alone = bench.Job("alone", job);
        Console.WriteLine($"One process: {alone}, {alone.CpuSeconds:F0} s of CPU");

        var address = $"127.0.0.1:{Random.Shared.Next(20_000, 32_000)}";
        var workers = Enumerable.Range(0, 2).Select(_ => Task.Factory.StartNew(
            () => bench.Worker("--join", address, "--slots", "1", "--data-root", "parts"), CancellationToken.None,
            TaskCreationOptions.LongRunning, TaskScheduler.Default)).ToList();
        var coordinator = bench.Job("shared", [.. job, "--listen", address, "--slots", "0", "--min-workers", "2"]);
        workers.ForEach(worker => Console.WriteLine($"Worker: {worker.Result}, {worker.Result.CpuSeconds:F0} s of CPU"));
        var share = coordinator.CpuSeconds / (coordinator.CpuSeconds + workers.Sum(worker => worker.Result.CpuSeconds));
        Console.WriteLine($"Coordinator: {coordinator}, {coordinator.CpuSeconds:F1} s of CPU, which is {share:P1} of all");

        string[] files = ["cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json"];
        var areEqual = files.All(
            name => File.ReadAllBytes(bench.PathOf($"alone/{name}")).SequenceEqual(File.ReadAllBytes(bench.PathOf($"shared/{name}"))));
        var selected = bench.Summary("shared").GetProperty("selected").GetArrayLength();
        Console.WriteLine(
            $"The results {(areEqual ? "have the same bytes" : "DIFFER")}; {selected} groups selected; "
            + $"reading.db has {new FileInfo(bench.PathOf("shared/reading.db")).Length / 1e6:F0} MB");
    }
}
