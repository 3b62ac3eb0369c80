using VgpencrCluster.Core.Storage;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Worker.Computing;

/// <summary>What a worker keeps from one session to the next: the job's input, and the threads that compute on it.</summary>
/// <param name="slots">Null for as many as the cores and the memory allow.</param>
/// <param name="root">The files that units may read; none by default.</param>
internal sealed class InputCache(int? slots, DataRoot? root = null) : IDisposable
{
    private CancellationTokenSource? _closing;
    private ByteStore? _ownedInput;
    private (JobKind Kind, string Hash) _job;
    private Task<SlotThread[]>? _threads;

    /// <summary>The threads for this job, or null where its input has yet to be fetched.</summary>
    public Task<SlotThread[]>? Find(Welcome job) => _job == (job.Kind, job.InputHash) ? _threads : null;

    /// <summary>Starts to read an input, in place of the earlier one. A borrowed input stays its owner's to dispose.</summary>
    public Task<SlotThread[]> Load(Welcome job, ByteStore input, bool isBorrowed)
    {
        Dispose();
        _ownedInput = isBorrowed ? null : input;
        _job = (job.Kind, job.InputHash);
        var closing = (_closing = new CancellationTokenSource()).Token;
        return _threads = Task.Run(() =>
        {
            var count = slots ?? SlotCount.ForThisMachine(job.BytesPerSlot, input.Length);
            var createRunner = UnitRunners.Load(job.Kind, input, count, root ?? DataRoot.Nowhere, closing);
            return Enumerable.Range(0, count).Select(_ => new SlotThread(createRunner)).ToArray();
        });
    }

    public void Dispose()
    {
        _threads?.ContinueWith(
            loaded => Array.ForEach(loaded.Result, thread => thread.Dispose()),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnRanToCompletion | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        _closing?.Cancel();
        _ownedInput?.Dispose();
        (_threads, _ownedInput) = (null, null);
    }
}
