namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>
/// Several stores in the bytes of one: each in turn, then their starts and lengths, and last minus their count. A store that
/// ends in a number that is not negative, as a dataset does, is a bundle of itself alone.
/// </summary>
internal static class StoreBundle
{
    private const int BufferBytes = 1 << 16;

    public static ByteStore Join(IReadOnlyList<ByteStore> parts)
    {
        var (bundle, ranges, buffer) = (new ByteStore(), new List<long>(), new byte[BufferBytes]);
        foreach (var part in parts)
        {
            ranges.AddRange([bundle.Length, part.Length]);
            for (long offset = 0; offset < part.Length; offset += buffer.Length)
            {
                var bytes = buffer.AsSpan(0, (int)Math.Min(buffer.Length, part.Length - offset));
                part.Read(offset, bytes);
                bundle.Append<byte>(bytes);
            }

            // Each part's numbers stay as aligned as they were.
            bundle.Append<byte>(new byte[-bundle.Length & (BufferBytes - 1)]);
        }

        bundle.Append<long>([.. ranges, -parts.Count]);
        return bundle;
    }

    /// <summary>Views of the parts, which live as long as the bundle.</summary>
    public static ByteStore[] Split(ByteStore bundle)
    {
        long last = 0;
        bundle.Read(bundle.Length - sizeof(long), new Span<long>(ref last));
        if (last >= 0)
        {
            return [bundle];
        }

        var ranges = new long[-2 * last];
        bundle.Read(bundle.Length - ((ranges.Length + 1) * sizeof(long)), ranges.AsSpan());
        return [.. ranges.Chunk(2).Select(range => bundle.Slice(range[0], range[1]))];
    }
}
