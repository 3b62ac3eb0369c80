using Amazon.S3.Model;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>What lies under a prefix.</summary>
/// <param name="Objects">In their present versions.</param>
/// <param name="Prefixes">Of the folders whose objects were not listed, each with its last slash.</param>
internal sealed record ObjectListing(List<StoredObject> Objects, List<string> Prefixes)
{
    public static bool HasAny(ObjectAddress folder) =>
        Page(folder, new() { MaxKeys = 1 }) is var page && (page.S3Objects is [_, ..] || page.IsTruncated == true);

    /// <param name="folder">With its last slash.</param>
    /// <param name="isDeep">Whether to list the objects of the folders below it too.</param>
    public static ObjectListing Of(ObjectAddress folder, bool isDeep)
    {
        var listing = new ObjectListing([], []);
        for (string? token = null; ;)
        {
            var page = Page(folder, new() { Delimiter = isDeep ? null : "/", ContinuationToken = token });
            listing.Objects.AddRange((page.S3Objects ?? []).Select(each =>
                StoredObject.Of(folder with { Key = each.Key }, each.Size, each.ETag)));
            listing.Prefixes.AddRange(page.CommonPrefixes ?? []);
            if (page.IsTruncated != true)
            {
                return listing;
            }

            token = page.NextContinuationToken is [_, ..] next && next != token
                ? next
                : throw new StoreException(StoreFault.Other, $"Cannot list {folder}: the store gives only the first objects of it.");
        }
    }

    private static ListObjectsV2Response Page(ObjectAddress folder, ListObjectsV2Request request)
    {
        (request.BucketName, request.Prefix) = (folder.Bucket, folder.Key);
        return BucketClient.Send("list", folder, (client, token) => client.ListObjectsV2Async(request, token));
    }
}
