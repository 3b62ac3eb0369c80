using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Core.Tests.Storage;

public sealed class StoreBundleTests
{
    [Fact]
    public void The_parts_of_a_bundle_read_as_the_stores_that_went_in()
    {
        using ByteStore first = new(), second = new();
        first.Append<byte>([1, 2, 3]);
        second.Append<double>([.. Enumerable.Range(0, 300_000).Select(index => (double)index)]);
        using var bundle = StoreBundle.Join([first, second]);

        var parts = StoreBundle.Split(bundle);
        parts[0].Dispose();
        Assert.Equal([first.ComputeHash(), second.ComputeHash()], parts.Select(part => part.ComputeHash()));
        Assert.True(parts[1].TryView<double>(200_000 * sizeof(double), 2, out var values));
        Assert.Equal([200_000, 200_001], values.ToArray());
        Assert.Throws<ArgumentOutOfRangeException>(() => parts[0].Read(0, new byte[4].AsSpan()));
        Assert.Same(second, Assert.Single(StoreBundle.Split(second)));
    }

    [Fact]
    public void A_slice_reads_across_the_end_of_memory()
    {
        using var store = new ByteStore(memoryMegabytes: 1);
        store.Append<int>([.. Enumerable.Range(0, 400_000)]);
        var values = new int[200_000];
        store.Slice(100_000 * sizeof(int), 300_000 * sizeof(int)).Read(50_000 * sizeof(int), values.AsSpan());
        Assert.Equal(Enumerable.Range(150_000, 200_000), values);
    }
}
