using System.Runtime.ExceptionServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Work in numbered parts whose results do not depend on the thread that runs them.</summary>
internal interface IParts
{
    void Run(int part);
}

/// <summary>Lends the cores of idle slots to a large computation, on threads of its own so that heartbeats never wait.</summary>
internal sealed class CorePool(int cores)
{
    /// <summary>About two milliseconds: less work is over before a helper has woken.</summary>
    private const double FlopsWorthSharing = 1e8;

    private static readonly TimeSpan HelperLinger = TimeSpan.FromSeconds(2);

    private readonly Lock _borrower = new();
    private readonly object _gate = new();
    private int _occupied;
    private int _helpers;
    private int _invitations;
    private int _helping;
    private IParts? _work;
    private int _partCount;
    private int _nextPart;
    private ExceptionDispatchInfo? _failure;

    public static CorePool Alone { get; } = new(1);

    /// <summary>A slot takes its own core, until <see cref="Vacate"/>.</summary>
    public void Occupy() => Interlocked.Increment(ref _occupied);

    public void Vacate() => Interlocked.Decrement(ref _occupied);

    /// <summary>Runs every part. They start in order, so a part may wait for an earlier one.</summary>
    public void Run(IParts work, int partCount, double flops)
    {
        var wanted = Math.Min(partCount - 1, cores - Math.Max(1, Volatile.Read(ref _occupied)));
        if (wanted <= 0 || flops < FlopsWorthSharing || !_borrower.TryEnter())
        {
            for (var part = 0; part < partCount; part++)
            {
                work.Run(part);
            }

            return;
        }

        try
        {
            Share(work, partCount, wanted);
        }
        finally
        {
            _borrower.Exit();
        }
    }

    public void Run(Action<int> work, int partCount, double flops) => Run(new Parts(work), partCount, flops);

    private void Share(IParts work, int partCount, int wanted)
    {
        lock (_gate)
        {
            (_work, _partCount, _nextPart, _invitations, _failure) = (work, partCount, 0, wanted, null);
            for (; _helpers < wanted; _helpers++)
            {
                new Thread(Help) { IsBackground = true, Name = "vgpencr-helper" }.Start();
            }

            Monitor.PulseAll(_gate);
        }

        TakeParts();
        lock (_gate)
        {
            _invitations = 0;
            while (_helping > 0)
            {
                Monitor.Wait(_gate);
            }

            _work = null;
        }

        _failure?.Throw();
    }

    private void Help()
    {
        while (AcceptInvitation())
        {
            TakeParts();
            lock (_gate)
            {
                if (--_helping == 0)
                {
                    Monitor.PulseAll(_gate);
                }
            }
        }
    }

    /// <summary>False when there has been no work for a while: helpers end by themselves, so a team needs no disposal.</summary>
    private bool AcceptInvitation()
    {
        lock (_gate)
        {
            while (_invitations == 0)
            {
                if (!Monitor.Wait(_gate, HelperLinger) && _invitations == 0)
                {
                    _helpers--;
                    return false;
                }
            }

            _invitations--;
            _helping++;
            return true;
        }
    }

    private void TakeParts()
    {
        try
        {
            for (int part; (part = Interlocked.Increment(ref _nextPart) - 1) < _partCount;)
            {
                _work!.Run(part);
            }
        }
        catch (Exception fault)
        {
            _failure = ExceptionDispatchInfo.Capture(fault);
        }
    }

    private sealed class Parts(Action<int> work) : IParts
    {
        public void Run(int part) => work(part);
    }
}
