using System.Collections.Concurrent;
using k8s;
using k8s.Models;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>The last state of every object of one kind, kept by a watch, so that waiting costs the API server nothing.</summary>
internal sealed class Mirror<T>
    where T : IMetadata<V1ObjectMeta>
{
    private readonly ConcurrentDictionary<string, (T Item, bool IsGone)> _byUid = [];

    /// <summary>With those that have been deleted.</summary>
    public IEnumerable<T> EverIn(string space) => _byUid.Select(each => each.Value.Item).Where(item => item.Namespace() == space);

    public IEnumerable<T> In(string space) => EverIn(space).Where(item => !IsGone(item));

    public T Latest(T item) => _byUid[item.Uid()].Item;

    public bool IsGone(T item) => _byUid[item.Uid()].IsGone;

    /// <summary>The server may end a watch at any time, and the next goes on from the last version.</summary>
    public async Task FollowAsync(Func<string, IAsyncEnumerable<(WatchEventType, T)>> watchFrom, CancellationToken stopping)
    {
        for (string version = null; !stopping.IsCancellationRequested;)
        {
            await foreach (var (change, item) in watchFrom(version))
            {
                (_byUid[item.Uid()], version) = ((item, change == WatchEventType.Deleted), item.ResourceVersion());
            }
        }
    }
}
