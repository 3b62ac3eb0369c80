using System.Collections.Concurrent;
using System.Diagnostics;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Worker.Computing;

/// <summary>A dedicated thread that runs one slot's orders in turn, and starts the next without waiting for an actor.</summary>
internal sealed class SlotThread : IDisposable
{
    private const int LongestCause = 4000;

    private readonly BlockingCollection<Work> _queue = [];
    private readonly CancellationTokenSource _closing = new();
    private readonly Func<IUnitRunner> _createRunner;
    private readonly Thread _thread;
    private IUnitRunner? _runner;
    private volatile bool _isShortOfMemory;

    public SlotThread(Func<IUnitRunner> createRunner)
    {
        _createRunner = createRunner;
        _thread = new Thread(RunAll) { IsBackground = true, Name = "slot" };
        _thread.Start();
    }

    /// <summary>Whether one of its units has run out of memory, for which the coordinator sheds any slot but the last.</summary>
    public bool IsShortOfMemory => _isShortOfMemory;

    /// <summary><paramref name="answer"/> is called once, on the slot's thread, unless the slot is closed first.</summary>
    public void Enqueue(RunUnit order, Action<ISlotMessage> answer, CancellationToken cancellation) =>
        _queue.Add(new Work(order, answer, cancellation), CancellationToken.None);

    /// <summary>Cancels the running unit, and does not wait for it.</summary>
    public void Dispose() => _closing.Cancel();

    /// <summary>Waits until a disposed slot has let go of its buffers, or the time is up.</summary>
    public void WaitForEnd(TimeSpan patience) => _thread.Join(patience);

    private void RunAll()
    {
        try
        {
            foreach (var work in _queue.GetConsumingEnumerable(_closing.Token))
            {
                using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation, _closing.Token);
                work.Answer(Run(work.Order, cancellation.Token));
            }
        }
        catch (OperationCanceledException)
        {
            // The slot is closed.
        }
        finally
        {
            _runner = null;
        }
    }

    private ISlotMessage Run(RunUnit order, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
        {
            return new UnitDropped(order.Slot, order.Unit);
        }

        try
        {
            Garbage.OfWork.CollectIfPiledUp();
            var start = Stopwatch.GetTimestamp();
            var output = (_runner ??= _createRunner()).Run(order.Bytes, cancellation);

            // This slot may have been shed, and its buffers would be lost to the others.
            _runner = _isShortOfMemory ? null : _runner;
            return new UnitDone(
                order.Slot, order.Unit, output.Result, output.Seconds, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        catch (Exception fault)
        {
            // The runner's buffers may be half-written.
            _runner = null;
            return cancellation.IsCancellationRequested || fault is OrderTooShortException
                ? new UnitDropped(order.Slot, order.Unit)
                : Failure(order, fault);
        }
    }

    private UnitFailed Failure(RunUnit order, Exception fault)
    {
        fault = fault is AggregateException many ? many.Flatten().InnerExceptions[0] : fault;

        // No other worker would find the pinned version either.
        fault = fault is StoreException { Fault: StoreFault.Changed } ? new InputException(Code.UnreadableFile, fault.Message) : fault;
        var blame = fault switch
        {
            _ when MemoryShortage.IsBehind(fault) => WorkerFault.Memory,
            UnitDeclinedException => WorkerFault.Declined,
            StoreException store => store.IsBadInput ? WorkerFault.StoreRefusal : WorkerFault.StoreOutage,
            IOException and not EndOfStreamException or UnauthorizedAccessException => WorkerFault.Disk,
            _ => WorkerFault.None,
        };
        if (blame == WorkerFault.Memory)
        {
            // The actors need room too. Memory that is free but not given back still counts against the limit.
            _isShortOfMemory = true;
            Garbage.Release();
        }

        Logs.Coded("unit-exception").Debug(fault, "Unit {Unit} failed.", order.Unit);
        var refusal = (fault as InputException)?.Diagnostic;
        var cause = refusal?.Words() ?? blame switch
        {
            WorkerFault.Memory => MemoryShortage.Words,
            WorkerFault.None => $"{fault.GetType().Name}: {fault.Message}",
            _ => fault.Message,
        };
        if (cause.Length > LongestCause)
        {
            cause = cause[..LongestCause];
            refusal = refusal is null ? null : refusal with { Text = cause };
        }

        return new UnitFailed(order.Slot, order.Unit, cause, refusal, blame);
    }

    private sealed record Work(RunUnit Order, Action<ISlotMessage> Answer, CancellationToken Cancellation);
}
