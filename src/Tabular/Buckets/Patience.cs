using System.Diagnostics;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>How long one request to a store is tried again, and what the user hears of it meanwhile.</summary>
internal sealed class Patience
{
    /// <summary>An endpoint that has never answered, and turns connections away, is more likely mistyped than busy.</summary>
    private static readonly TimeSpan ForStranger = TimeSpan.FromSeconds(6);

    private static readonly TimeSpan BetweenNotices = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);
    private static long _lastNotice;

    private readonly long _start = Stopwatch.GetTimestamp();
    private int _failures;

    /// <summary>For one request, or one stretch of a body.</summary>
    public static TimeSpan Limit { get; set; } = TimeSpan.FromMinutes(5);

    /// <summary>A connection that is silent for this long is given up for a new one.</summary>
    public static TimeSpan Silence => TimeSpan.FromSeconds(Math.Min(20, Limit.TotalSeconds));

    public static Action<string> Notify { get; set; } = _ => { };

    /// <summary>Unless a notice has just been given, since many requests fail together.</summary>
    public static void Tell(string notice)
    {
        var last = Volatile.Read(ref _lastNotice);
        if ((last == 0 || Stopwatch.GetElapsedTime(last) > BetweenNotices)
            && Interlocked.CompareExchange(ref _lastNotice, Stopwatch.GetTimestamp(), last) == last)
        {
            Notify(notice);
        }
    }

    /// <summary>Waits before the next try, or throws where the time is up.</summary>
    /// <param name="task">Such as "read s3://bucket/key".</param>
    /// <param name="trouble">A clause on what went wrong.</param>
    /// <param name="isStranger">Whether the endpoint may be wrong.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public Task PauseAsync(string task, string trouble, bool isStranger, CancellationToken cancellation)
    {
        var waited = Stopwatch.GetElapsedTime(_start);
        if (waited >= Limit || (isStranger && waited >= ForStranger))
        {
            throw new StoreException(StoreFault.Unavailable, isStranger
                ? $"Cannot {task}: {trouble}. Check AWS_ENDPOINT_URL, and that this machine may reach the store."
                : $"Cannot {task}: {trouble}, and {waited.TotalSeconds:F0} s of trying have not helped. "
                    + "Run the same command again once the store is back.");
        }

        if (!isStranger)
        {
            Tell($"Cannot {task} just now: {trouble}. Trying again for up to {(Limit - waited).TotalSeconds:F0} s.");
        }

        // Chance keeps the workers of a throttled store from coming back all at once.
        var seconds = Math.Min(LongestPause.TotalSeconds, 0.1 * Math.Pow(2, _failures++));
        return Task.Delay(TimeSpan.FromSeconds(seconds * (1 + Random.Shared.NextDouble()) / 2), cancellation);
    }
}
