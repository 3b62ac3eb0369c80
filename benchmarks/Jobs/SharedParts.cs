namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The design of <see cref="ManyRows"/> in 20 parts: on one process, and on two one-slot workers that read them.</summary>
internal static class SharedParts
{
    private const int Parts = 20;

    /// <summary>With a link, every worker stores all rows, so fewer fit on one machine.</summary>
    public static IReadOnlyDictionary<string, int> UsualRows { get; } = new Dictionary<string, int>
    {
        ["gaussian"] = 10_000_000,
        ["binomial"] = 1_000_000,
        ["poisson"] = 1_000_000,
        ["cox"] = 200_000,
    };

    public static void Run(Bench bench, string family, int rows)
    {
        // Ten million rows take 9 GB of the temporary folder, and about as much again while they are read.
        Parallel.For(1, Parts + 1, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, part => bench.Tool(
            "simulate", "additive", "--size", "100", "--rows", $"{rows / Parts}", "--family", family, "--seed", $"{part}",
            "--out", $"parts/part-{part}.csv"));
        var formula = family == "cox" ? "Surv(time, status) ~ ns(., df=4)" : Bench.Splines;
        string[] job = ["cv", "parts", "--family", family, "--formula", formula, "--repeats", "100"];
        var alone = bench.Job("alone", job);
        Console.WriteLine($"One process: {alone}, {alone.CpuSeconds:F0} s of CPU");

        if (family != "gaussian")
        {
            Console.WriteLine("Without --shared-data:");
            OnWorkers(bench, "sent", job);
        }

        Console.WriteLine("With --shared-data:");
        OnWorkers(bench, "shared", [.. job, "--shared-data"]);
        Console.WriteLine($"reading.db has {new FileInfo(bench.PathOf("shared/reading.db")).Length / 1e6:F0} MB");
    }

    private static void OnWorkers(Bench bench, string folder, string[] job)
    {
        var address = $"127.0.0.1:{Random.Shared.Next(20_000, 32_000)}";
        var workers = Enumerable.Range(0, 2).Select(_ => Task.Factory.StartNew(
            () => bench.Worker("--join", address, "--slots", "1", "--data-root", "parts"), CancellationToken.None,
            TaskCreationOptions.LongRunning, TaskScheduler.Default)).ToList();
        var coordinator = bench.Job(folder, [.. job, "--listen", address, "--slots", "0", "--min-workers", "2"]);
        workers.ForEach(worker => Console.WriteLine($"Worker: {worker.Result}, {worker.Result.CpuSeconds:F0} s of CPU"));
        var share = coordinator.CpuSeconds / (coordinator.CpuSeconds + workers.Sum(worker => worker.Result.CpuSeconds));
        Console.WriteLine($"Coordinator: {coordinator}, {coordinator.CpuSeconds:F1} s of CPU, which is {share:P1} of all");

        string[] files = ["cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json"];
        var areEqual = files.All(
            name => File.ReadAllBytes(bench.PathOf($"alone/{name}")).SequenceEqual(File.ReadAllBytes(bench.PathOf($"{folder}/{name}"))));
        var selected = bench.Summary(folder).GetProperty("selected").GetArrayLength();
        Console.WriteLine($"The results {(areEqual ? "have the same bytes" : "DIFFER")}; {selected} groups selected");
    }
}
