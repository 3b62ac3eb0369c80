using System.Collections.Concurrent;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Runs one order at a time, and keeps its buffers between them.</summary>
internal delegate (TResult Result, PhaseSeconds Seconds) Slot<in TOrder, TResult>(TOrder order, CancellationToken cancellation);

/// <summary>Runs a plan on this process's threads, with the same units and the same result as a cluster.</summary>
internal static class LocalRun
{
    /// <param name="plan">Has every result afterwards.</param>
    /// <param name="newSlot">Makes a slot that shares these cores.</param>
    /// <param name="slots">The most units to run at once.</param>
    /// <param name="progress">Called on the caller's thread with the share of the units that is done.</param>
    /// <param name="cancellation">Stops every unit within a cycle or a sweep.</param>
    public static void Run<TOrder, TResult>(
        IPlan<TOrder, TResult> plan, Func<CorePool, Slot<TOrder, TResult>> newSlot, int slots, Action<double>? progress,
        CancellationToken cancellation)
    {
        var (team, idle) = (new CorePool(slots), new ConcurrentBag<Slot<TOrder, TResult>>());
        var (ready, running) = (new PriorityQueue<int, double>(), new List<Task<(int Number, TResult Result)>>());
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        (int, TResult) RunUnit(int number, TOrder order)
        {
            var slot = idle.TryTake(out var waiting) ? waiting : newSlot(team);
            var result = slot(order, stop.Token).Result;
            idle.Add(slot);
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
                progress?.Invoke((double)done / plan.TotalUnits);
            }
        }
        finally
        {
            // No unit may outlive the dataset.
            stop.Cancel();
            ((Task)Task.WhenAll(running)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
