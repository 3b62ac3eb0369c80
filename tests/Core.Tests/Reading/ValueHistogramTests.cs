using CsCheck;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Core.Tests.Reading;

public sealed class ValueHistogramTests
{
    [Fact]
    public void Any_rank_among_any_values_in_any_parts_is_found_within_eight_passes()
    {
        var anyBits = Gen.Long.Select(BitConverter.Int64BitsToDouble).Select(value => double.IsFinite(value) ? value : 0);
        var (tied, adjacent) = (Gen.Int[-2, 2].Select(value => value * -0.5), Gen.Int[0, 300].Select(steps => 1 + (steps * 2.3e-16)));
        var values = Gen.Select(anyBits, tied, adjacent, Gen.Int[0, 2], (a, b, c, kind) => new[] { a, b, c }[kind]);
        foreach (var (parts, pick) in values.Array[1, 40].Array[1, 4].Select(Gen.Int[0, 999]).Cases(1000))
        {
            var (sorted, passes) = (parts.SelectMany(part => part).Order().ToList(), 0);
            var found = ValueHistogram.ValueAt(pick % sorted.Count, double.NegativeInfinity, double.PositiveInfinity, (low, high) =>
            {
                passes++;
                return parts.Select(part => ValueHistogram.Of([.. part, double.NaN], low, high)).Aggregate(ValueHistogram.Merge);
            });
            Assert.True(sorted[pick % sorted.Count] == found);
            Assert.InRange(passes, 1, 8);
        }
    }
}
