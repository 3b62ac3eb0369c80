using System.Diagnostics;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Worker.Computing;

/// <summary>What a worker keeps from one session to the next: the job's input, and the threads that compute on it.</summary>
/// <param name="slots">Null for as many as the cores and the memory allow.</param>
/// <param name="root">The files that units may read; none by default.</param>
internal sealed class InputCache(int? slots, DataRoot? root = null) : IDisposable
{
    private static readonly TimeSpan LongestCancellation = TimeSpan.FromSeconds(5);

    // A session's actor may still run when a shortage ends the session.
    private readonly Lock _gate = new();
    private CancellationTokenSource? _closing;
    private ByteStore? _ownedInput;
    private (JobKind Kind, string Hash) _job;
    private Task<Func<IUnitRunner>>? _runners;
    private Task<SlotThread[]>? _threads;
    private int _slots;

    /// <summary>The slots of this session or the next. None until an input has been read.</summary>
    public int Slots => _runners is { IsCompletedSuccessfully: true } ? _slots : 0;

    /// <summary>Those that the job began with.</summary>
    public int FirstSlots { get; private set; }

    /// <summary>The threads for this job, or null where its input has yet to be fetched.</summary>
    public Task<SlotThread[]>? Find(Welcome job)
    {
        using var held = _gate.EnterScope();
        if (_job != (job.Kind, job.InputHash) || _runners is not { } runners)
        {
            return null;
        }

        // The units of a later job on the same input may take more memory.
        if (slots is null && SlotCount.ForThisMachine(job) is var fitting && fitting < _slots)
        {
            EndThreads();
            FirstSlots = _slots = fitting;
        }

        return _threads ??= StartThreadsAsync(runners, _slots);
    }

    /// <summary>Starts to read an input, in place of the earlier one. A borrowed input stays its owner's to dispose.</summary>
    public Task<SlotThread[]> Load(Welcome job, ByteStore input, bool isBorrowed)
    {
        using var held = _gate.EnterScope();
        Dispose();
        _ownedInput = isBorrowed ? null : input;
        _job = (job.Kind, job.InputHash);
        var closing = (_closing = new CancellationTokenSource()).Token;
        var count = FirstSlots = _slots = slots ?? SlotCount.ForThisMachine(job);
        _runners = Task.Run(() => UnitRunners.Load(job.Kind, input, count, root ?? DataRoot.Nowhere, closing));
        return _threads = StartThreadsAsync(_runners, count);
    }

    /// <summary>
    /// Ends the threads and keeps the input, since a new session needs room that their buffers may have taken. Slots that ran out of
    /// memory do not come back. With <paramref name="isShortOfMemory"/> a quarter of the others go too.
    /// </summary>
    public void FreeSlots(bool isShortOfMemory)
    {
        using var held = _gate.EnterScope();
        var able = _slots;
        if (_threads is { IsCompletedSuccessfully: true, Result: var threads })
        {
            // Nothing is allocated until the buffers are free.
            foreach (var thread in threads)
            {
                thread.Dispose();
            }

            var start = Stopwatch.GetTimestamp();
            foreach (var thread in threads)
            {
                thread.WaitForEnd(TimeSpan.FromTicks(Math.Max(0, (LongestCancellation - Stopwatch.GetElapsedTime(start)).Ticks)));
                able -= thread.IsShortOfMemory ? 1 : 0;
            }

            Garbage.Release();
        }

        _threads = _threads is { IsCompleted: true } ? null : _threads;
        _slots = Math.Max(1, isShortOfMemory ? able * 3 / 4 : able);
    }

    public void Dispose()
    {
        using var held = _gate.EnterScope();
        EndThreads();
        _closing?.Cancel();
        _ownedInput?.Dispose();
        (_runners, _ownedInput) = (null, null);
    }

    private static async Task<SlotThread[]> StartThreadsAsync(Task<Func<IUnitRunner>> runners, int count)
    {
        var createRunner = await runners;
        return [.. Enumerable.Range(0, count).Select(_ => new SlotThread(createRunner))];
    }

    private void EndThreads()
    {
        _threads?.ContinueWith(
            loaded => Array.ForEach(loaded.Result, thread => thread.Dispose()),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnRanToCompletion | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        _threads = null;
    }
}
