using System.Collections.Concurrent;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Work in the background that ends together, and whose faults reach the test.</summary>
internal sealed class Chores : IAsyncDisposable
{
    /// <summary>Between two looks at something that may have changed.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly CancellationTokenSource _stopping = new();
    private readonly ConcurrentQueue<Task> _tasks = [];

    public void Start(Func<CancellationToken, Task> chore) => _tasks.Enqueue(Task.Run(() => chore(_stopping.Token)));

    public void Repeat(TimeSpan interval, Func<Task> chore) => Start(async stopping =>
    {
        while (true)
        {
            await chore();
            await Task.Delay(interval, stopping);
        }
    });

    public void ThrowIfFailed() => _tasks.FirstOrDefault(task => task.IsFaulted || task.IsCanceled)?.GetAwaiter().GetResult();

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        while (_tasks.TryDequeue(out var task))
        {
            await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _stopping.Dispose();
    }
}
