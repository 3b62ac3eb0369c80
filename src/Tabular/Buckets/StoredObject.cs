using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using Amazon.S3;
using Amazon.S3.Model;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>One version of an object. Every request for its bytes names that version, so that two are never mixed.</summary>
/// <param name="Address">Where it is.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="ETag">Without its quotes.</param>
internal sealed record StoredObject(ObjectAddress Address, long Bytes, string ETag)
{
    private static readonly ConcurrentDictionary<ObjectAddress, StoredObject?> FirstSeen = [];

    /// <summary>Asks the store.</summary>
    public bool IsCurrent() => Ask(Address)?.ETag == ETag;

    /// <summary>The version that this process saw first, since a command may open a file twice. Null where there is none.</summary>
    public static StoredObject? Find(ObjectAddress address) => address == address.AsFolder ? null : FirstSeen.GetOrAdd(address, Ask);

    /// <summary>An empty object needs no ETag, since no request is ever made for its bytes.</summary>
    public static StoredObject Of(ObjectAddress address, long? bytes, string? tag) => (bytes, tag?.Trim('"')) switch
    {
        (0, _) => new(address, 0, ""),
        ( > 0, [_, ..] bare) => new(address, bytes.Value, bare),
        _ => throw new StoreException(StoreFault.Other,
            $"Cannot read {address}: the store gives no length or no ETag for it. Check that the endpoint is that of an S3 service."),
    };

    /// <summary>A body that breaks off is resumed where it ended.</summary>
    public async Task<byte[]> ReadAsync(long start, int length, CancellationToken cancellation)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        for (var filled = 0; filled < length;)
        {
            if (filled > 0)
            {
                Patience.Tell($"The transfer of {Address} broke off, and is resumed at byte {start + filled:N0}.");
            }

            var (from, rest) = (start + filled, bytes.AsMemory(filled));
            filled += await BucketClient.SendAsync(
                "read", Address, (client, token) => ReadSomeAsync(client, from, rest, token), rest.Length, cancellation);
        }

        return bytes;
    }

    /// <summary>By a GET of one byte, since the refusal of a HEAD does not say why.</summary>
    private static StoredObject? Ask(ObjectAddress address) => BucketClient.Send("read", address, async (client, token) =>
    {
        try
        {
            using var response = await client.GetObjectAsync(Request(address, 0, 1), token);
            return Of(address, ExtentOf(response).Total, response.ETag);
        }
        catch (AmazonS3Exception answer) when (answer.ErrorCode == "NoSuchKey")
        {
            return null;
        }
        catch (AmazonS3Exception answer) when (answer.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
        {
            return Of(address, 0, null);
        }
    });

    private static GetObjectRequest Request(ObjectAddress address, long start, int length) =>
        new() { BucketName = address.Bucket, Key = address.Key, ByteRange = new(start, start + length - 1) };

    private static (long Start, long Total) ExtentOf(GetObjectResponse response) =>
        ContentRangeHeaderValue.TryParse(response.ContentRange, out var range)
        && range is { From: { } start, Length: { } total }
            ? (start, total)
            : (0, response.ContentLength);

    /// <summary>At least one byte, or it throws.</summary>
    private async Task<int> ReadSomeAsync(IAmazonS3 client, long start, Memory<byte> bytes, CancellationToken cancellation)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        silence.CancelAfter(Patience.Silence);
        using var response = await OpenAsync(client, start, bytes.Length, silence.Token);
        var filled = 0;
        try
        {
            while (filled < bytes.Length)
            {
                silence.CancelAfter(Patience.Silence);
                filled += await response.ResponseStream.ReadAtLeastAsync(bytes[filled..], 1, throwOnEndOfStream: true, silence.Token);
            }
        }
        catch (Exception fault) when (filled > 0 && fault is IOException or HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return filled;
    }

    /// <summary>The answer is checked too, since a store or a proxy may pass over a condition or a range.</summary>
    private async Task<GetObjectResponse> OpenAsync(IAmazonS3 client, long start, int length, CancellationToken cancellation)
    {
        var request = Request(Address, start, length);
        request.EtagToMatch = $"\"{ETag}\"";
        GetObjectResponse response;
        try
        {
            response = await client.GetObjectAsync(request, cancellation);
        }
        catch (AmazonS3Exception answer) when (answer.ErrorCode == "NoSuchKey"
            || answer.StatusCode is HttpStatusCode.PreconditionFailed or HttpStatusCode.RequestedRangeNotSatisfiable)
        {
            throw Changed();
        }

        var (extent, isSame) = (ExtentOf(response), response.ETag?.Trim('"') == ETag);
        if (isSame && extent == (start, Bytes))
        {
            return response;
        }

        response.Dispose();
        throw isSame
            ? new StoreException(StoreFault.Other, $"Cannot read {Address}: the store sends another range of bytes than was asked for.")
            : Changed();
    }

    private StoreException Changed() => new(StoreFault.Changed,
        $"{Address} was replaced or deleted during the run. Wait until nothing writes the data any more, and run the command again.");
}
