using System.Net;
using Amazon.S3;
using Amazon.S3.Model;
using Amazon.S3.Transfer;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>Writes objects with a stamp in their metadata, which tells who wrote them.</summary>
internal static class StampedObjects
{
    private const string StampKey = "x-amz-meta-vgpencr-job";

    /// <summary>Those that start with the address's key, and lie in no folder below it.</summary>
    public static HashSet<string> KeysAt(ObjectAddress prefix) => BucketClient.Send("write to", prefix, async (store, cancellation) =>
    {
        var request = new ListObjectsV2Request { BucketName = prefix.Bucket, Prefix = prefix.Key, Delimiter = "/" };
        return await store.Paginators.ListObjectsV2(request).S3Objects.Select(each => each.Key).ToHashSetAsync(null, cancellation);
    });

    public static (bool Exists, string? Stamp) Look(ObjectAddress place) => BucketClient.Send("read", place, async (store, cancellation) =>
    {
        try
        {
            return (true, (await store.GetObjectMetadataAsync(place.Bucket, place.Key, cancellation)).Metadata[StampKey]);
        }
        catch (AmazonS3Exception gone) when (gone.StatusCode == HttpStatusCode.NotFound)
        {
            return (false, (string?)null);
        }
    });

    /// <summary>Begins an upload and gives it up, which no reader sees.</summary>
    public static void RequireRightToWrite(ObjectAddress address)
    {
        var upload = BucketClient.Send(
            "write", address, (store, cancellation) => store.InitiateMultipartUploadAsync(address.Bucket, address.Key, cancellation));
        try
        {
            BucketClient.Send("write", address, (store, cancellation) =>
                store.AbortMultipartUploadAsync(address.Bucket, address.Key, upload.UploadId, cancellation));
        }
        catch (StoreException refusal) when (refusal.IsBadInput)
        {
            // Giving up is a right of its own, which the results do not need. The upload is empty.
        }
    }

    /// <summary>Returns false, with nothing written, if the object is to be new and the store finds one there.</summary>
    /// <param name="address">It has the old content or the new, and never a piece.</param>
    /// <param name="open">Is called for each try.</param>
    /// <param name="stamp">For <see cref="Look"/>.</param>
    /// <param name="isNew">Some stores pass over this.</param>
    public static bool Put(ObjectAddress address, Func<Stream> open, string stamp, bool isNew)
    {
        using var content = open();
        async Task<bool> UploadAsync(IAmazonS3 store, CancellationToken cancellation)
        {
            using var transfer = new TransferUtility(store);
            await using var body = open();
            var request = new TransferUtilityUploadRequest { BucketName = address.Bucket, Key = address.Key, InputStream = body };
            (request.Metadata[StampKey], request.IfNoneMatch) = (stamp, isNew ? "*" : null);
            try
            {
                await transfer.UploadAsync(request, cancellation);
                return true;
            }
            catch (AmazonS3Exception answer)
                when (isNew && answer.StatusCode is HttpStatusCode.PreconditionFailed or HttpStatusCode.Conflict)
            {
                return false;
            }
            catch (AmazonS3Exception answer) when (isNew && answer.StatusCode is HttpStatusCode.NotImplemented)
            {
                isNew = false;
                return await UploadAsync(store, cancellation);
            }
        }

        return BucketClient.Send("write", address, UploadAsync, content.Length);
    }

    public static void Delete(ObjectAddress address) =>
        BucketClient.Send("replace", address, (store, cancellation) => store.DeleteObjectAsync(address.Bucket, address.Key, cancellation));
}
