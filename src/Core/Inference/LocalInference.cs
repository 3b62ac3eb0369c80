using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Inference;

/// <summary>Runs the splits on this process's threads, with the same result as a cluster.</summary>
internal static class LocalInference
{
    /// <param name="setup">The dataset and the options.</param>
    /// <param name="slots">The most splits to run at once.</param>
    /// <param name="progress">Called on the caller's thread with the splits done.</param>
    /// <param name="cancellation">Stops every split within a cycle.</param>
    public static Findings Run(InferenceSetup setup, int slots, Action<int>? progress, CancellationToken cancellation)
    {
        var (cores, results) = (new CorePool(slots), new List<SplitResult>());
        List<SplitTester> testers = [.. Enumerable.Range(0, slots).Select(_ => new SplitTester(setup.Analysis.Dataset, cores))];
        foreach (var round in Enumerable.Range(0, setup.Repeats).Chunk(slots))
        {
            // All of a round's tasks end before it does, so none outlives the dataset.
            var tasks = round.Zip(testers, (repeat, tester) => Task.Factory.StartNew(
                () => tester.Run(setup.OrderFor(repeat), cancellation).Result, cancellation, TaskCreationOptions.LongRunning,
                TaskScheduler.Default));
            results.AddRange(Task.WhenAll(tasks).GetAwaiter().GetResult());
            progress?.Invoke(results.Count);
        }

        return setup.Conclude(results, cancellation);
    }
}
