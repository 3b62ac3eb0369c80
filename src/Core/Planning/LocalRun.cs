using System.Collections.Concurrent;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Planning;

/// <summary>Runs an analysis on this process's threads, with the same units and the same result as a cluster.</summary>
internal static class LocalRun
{
    /// <param name="setup">The dataset and the options.</param>
    /// <param name="slots">The most units to run at once.</param>
    /// <param name="progress">Called on the caller's thread with the units done and their total.</param>
    /// <param name="cancellation">Stops every unit within a cycle or a sweep.</param>
    public static Analysis Run(AnalysisSetup setup, int slots, Action<int, int>? progress, CancellationToken cancellation)
    {
        var (plan, team, idle) = (setup.Plan(), new CorePool(slots), new ConcurrentBag<Fitter>());
        var (ready, running) = (new PriorityQueue<int, double>(), new List<Task<(int Number, WorkResult Result)>>());
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        (int, WorkResult) RunUnit(int number, WorkOrder order)
        {
            var fitter = idle.TryTake(out var waiting) ? waiting : new Fitter(setup.Dataset, team);
            var result = fitter.Run(order, stop.Token).Result;
            idle.Add(fitter);
            return (number, result);
        }

        try
        {
            ready.EnqueueRange(plan.Start().Select(unit => (unit.Number, -unit.Priority)));
            for (var done = 1; done <= plan.TotalUnits; done++)
            {
                while (running.Count < slots && ready.TryDequeue(out var next, out _))
                {
                    var (number, order) = (next, plan.OrderFor(next));
                    running.Add(Task.Factory.StartNew(
                        () => RunUnit(number, order), stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default));
                }

                var finished = running[Task.WaitAny([.. running], cancellation)];
                running.Remove(finished);
                cancellation.ThrowIfCancellationRequested();
                var (finishedNumber, result) = finished.GetAwaiter().GetResult();
                ready.EnqueueRange(plan.Accept(finishedNumber, result).Select(unit => (unit.Number, -unit.Priority)));
                progress?.Invoke(done, plan.TotalUnits);
            }

            return plan.Finish();
        }
        finally
        {
            // No unit may outlive the dataset.
            stop.Cancel();
            ((Task)Task.WhenAll(running)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
