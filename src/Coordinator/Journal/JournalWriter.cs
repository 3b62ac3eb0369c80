namespace VgpencrCluster.Coordinator.Journal;

/// <summary>Writes entries in batches on its own thread, so that no order waits for the disk.</summary>
internal sealed class JournalWriter
{
    /// <summary>With the write itself, the most finished work that a kill can lose.</summary>
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(200);

    private const long BatchBytes = 8 << 20;

    private readonly object _gate = new();
    private readonly JournalFile _file;
    private List<JournalEntry> _waiting = [];
    private long _waitingBytes;
    private bool _isClosed;

    public JournalWriter(JournalFile file)
    {
        _file = file;
        Completion = Task.Factory.StartNew(
            WriteAll, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Ends after <see cref="CloseAsync"/>, or as soon as a write fails.</summary>
    public Task Completion { get; }

    /// <summary>Blocks only while the disk is a whole batch behind, which bounds the memory that waits.</summary>
    public void Add(JournalEntry entry)
    {
        lock (_gate)
        {
            while (_waitingBytes >= BatchBytes && !_isClosed)
            {
                Monitor.PulseAll(_gate);
                Monitor.Wait(_gate);
            }

            _waiting.Add(entry);
            _waitingBytes += entry.Result.Length;
        }
    }

    /// <summary>Writes what still waits.</summary>
    public Task CloseAsync()
    {
        Close();
        return Completion;
    }

    private void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private void WriteAll()
    {
        try
        {
            for (var isLast = false; !isLast;)
            {
                (var batch, isLast) = TakeBatch();
                if (batch.Count > 0)
                {
                    _file.Append(batch);
                }
            }
        }
        finally
        {
            Close();
        }
    }

    private (List<JournalEntry> Batch, bool IsLast) TakeBatch()
    {
        lock (_gate)
        {
            if (!_isClosed && _waitingBytes < BatchBytes)
            {
                Monitor.Wait(_gate, BatchInterval);
            }

            var batch = _waiting;
            (_waiting, _waitingBytes) = ([], 0);
            Monitor.PulseAll(_gate);
            return (batch, _isClosed);
        }
    }
}
