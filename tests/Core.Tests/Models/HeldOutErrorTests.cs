using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Models;

/// <summary>The errors are ±1, ±2, …, so a half-width is its own rank, which should be ⌈(n + 1) level⌉.</summary>
public sealed class HeldOutErrorTests
{
    [Theory]
    [InlineData(19, 0.9, 18.0)]
    [InlineData(20, 0.9, 19.0)]
    [InlineData(9, 0.9, 9.0)]
    [InlineData(8, 0.9, null)]
    [InlineData(99, 0.07, 7.0)]
    [InlineData(199, 0.001, 1.0)]
    public void The_half_width_has_the_conformal_rank(int rows, double level, double? expected) =>
        Assert.Equal(expected, Of(rows).HalfWidth(level));

    [Fact]
    public void A_level_needs_the_rows_that_the_message_names() =>
        Assert.Equal([9, 19, 99, 2], [.. new[] { 0.9, 0.95, 0.99, 0.6 }.Select(HeldOutErrors.RowsFor)]);

    [Fact]
    public void A_million_errors_keep_few_ranks_and_never_too_narrow_an_interval()
    {
        var errors = Of(999_999);
        Assert.InRange(errors.Ranks.Length, 500, 1200);
        Assert.All([500_000, 900_000, 990_000, 999_990], rank =>
            Assert.InRange(errors.HalfWidth(rank / 1e6).Value, rank, rank + ((1e6 - rank) / 100)));
    }

    private static HeldOutErrors Of(int rows) =>
        HeldOutErrors.Of([.. Enumerable.Range(1, rows).Reverse().Select(size => size % 2 == 0 ? size : -1.0 * size)]);
}
