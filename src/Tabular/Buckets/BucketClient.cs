using System.Collections.Concurrent;
using Amazon.S3;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>The one way to an object store. It tries a request again while its fault may pass, and words the others.</summary>
internal static class BucketClient
{
    /// <summary>A body has as long as it would take at this rate.</summary>
    private const double SlowestBytesPerSecond = 50_000;

    private static readonly ConcurrentDictionary<string, StoreConnection> ByBucket = [];

    /// <summary>Runs any request of the SDK. It throws <see cref="StoreException"/>, unless it is cancelled.</summary>
    /// <param name="verb">Completes "Cannot … s3://bucket/key", as "read" or "write" do.</param>
    /// <param name="address">What the request is about.</param>
    /// <param name="request">Is called for each try, so it must open any body anew. It may catch the answers that it expects.</param>
    /// <param name="bodyBytes">The length of a body that it sends or reads.</param>
    /// <param name="cancellation">Ends a try or a pause.</param>
    public static T Send<T>(
        string verb, ObjectAddress address, Func<IAmazonS3, CancellationToken, Task<T>> request, long bodyBytes = 0,
        CancellationToken cancellation = default) =>
        SendAsync(verb, address, request, bodyBytes, cancellation).GetAwaiter().GetResult();

    /// <inheritdoc cref="Send"/>
    public static async Task<T> SendAsync<T>(
        string verb, ObjectAddress address, Func<IAmazonS3, CancellationToken, Task<T>> request, long bodyBytes = 0,
        CancellationToken cancellation = default)
    {
        var (task, patience, hasMoved) = ($"{verb} {address}", new Patience(), false);
        while (true)
        {
            var connection = ByBucket.GetValueOrDefault(address.Bucket) ?? Connect(address.Bucket, region: null);
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var hasCredentials = false;
            try
            {
                // Asking first tells faults of credentials from the store's. It has no limit, as their provider may prompt the user.
                await Task.Run(StoreConnection.Credentials.GetCredentialsAsync, cancellation).WaitAsync(cancellation);
                hasCredentials = true;
                timeout.CancelAfter(Patience.Silence + TimeSpan.FromSeconds(bodyBytes / SlowestBytesPerSecond));
                var result = await request(connection.Client, timeout.Token);
                connection.HasAnswered = true;
                return result;
            }
            catch (Exception fault) when (fault is not (StoreException or InputException or OutOfMemoryException))
            {
                cancellation.ThrowIfCancellationRequested();
                if (!hasMoved && StoreTrouble.RegionIn(fault) is { } region && region != connection.Region)
                {
                    Connect(address.Bucket, region);
                    hasMoved = true;
                    continue;
                }

                connection.HasAnswered |= hasCredentials && StoreTrouble.Answer(fault) is not null;
                var trouble =
                    hasCredentials ? StoreTrouble.OfRequest(fault, connection.Name, address.Bucket) : StoreTrouble.OfCredentials(fault);
                if (trouble.Fault != StoreFault.Unavailable)
                {
                    throw new StoreException(trouble.Fault, $"Cannot {task}: {trouble.Words}");
                }

                await patience.PauseAsync(task, trouble.Words, trouble.IsTurnedAway && !connection.HasAnswered, cancellation);
            }
        }
    }

    private static StoreConnection Connect(string bucket, string? region)
    {
        try
        {
            return ByBucket[bucket] = new StoreConnection(region);
        }
        catch (Exception fault) when (fault is not (StoreException or OutOfMemoryException))
        {
            throw new StoreException(StoreFault.Settings,
                $"The settings for s3:// cannot be used ({fault.GetType().Name}). Check AWS_REGION, AWS_PROFILE and the profile's files.");
        }
    }
}
