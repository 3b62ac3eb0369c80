using System.IO.Hashing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>A part, and the checksum of the version that is meant. For an object that is its ETag, which takes no reading.</summary>
internal sealed record PartVersion(Part Part, string Checksum)
{
    /// <summary>The versions that are there now.</summary>
    public static PartVersion[] Of(Part[] parts)
    {
        var versions = new PartVersion[parts.Length];
        Parallel.For(
            0, parts.Length, index => versions[index] = new(parts[index], parts[index].ETag ?? ChecksumOf(parts[index].Path)));
        return versions;
    }

    public static string ChecksumOf(string path)
    {
        using var file = TableReader.Open(path);
        var (hash, buffer) = (new XxHash128(), new byte[1 << 16]);
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            hash.Append(buffer.AsSpan(0, count));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}

/// <summary>All that a worker needs to read a table in parts.</summary>
/// <param name="Source">What messages call the table.</param>
/// <param name="Batches">Adjacent parts that one worker reads and keeps.</param>
/// <param name="Columns">Those to read.</param>
/// <param name="Options">How to read them.</param>
/// <param name="Described">The columns whose levels the design needs: all but one that only steers the folds.</param>
/// <param name="Job">Differs between any two jobs whose orders could differ, so that neither gets the other's answers.</param>
internal sealed record ReadingInput(
    string Source, PartVersion[][] Batches, PartColumns Columns, TableOptions Options, string[] Described, string Job)
{
    // These decide the order of sums, and so the last bits of a dataset, by which journals know it.
    private const int FewestBatches = 4, MostBatches = 128, FileBytesPerResultByte = 24, FewestBatchBytes = 1 << 20;

    /// <summary>Each batch sends back every block's moments, so it should be many times their size.</summary>
    public static PartVersion[][] Divide(Part[] parts, long blockBytes)
    {
        var total = Math.Max(1, parts.Sum(part => part.Bytes));
        var count = Math.Clamp(total / Math.Max(FewestBatchBytes, FileBytesPerResultByte * blockBytes), FewestBatches, MostBatches);

        // An even number keeps pairs of workers busy to the end.
        count += count % 2;
        var (batchOf, before) = (new long[parts.Length], 0L);
        foreach (var (index, part) in parts.Index())
        {
            batchOf[index] = Math.Min(count - 1, (before + (part.Bytes / 2)) * count / total);
            before += part.Bytes;
        }

        return [.. PartVersion.Of(parts).Index().GroupBy(each => batchOf[each.Index], each => each.Item).Select(batch => batch.ToArray())];
    }
}
