using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Attachments;

namespace VgpencrCluster.Core.Tests.Mutations;

/// <summary>What the long run of mutations has found, each in its smallest form.</summary>
public sealed class FoundFaultTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData("interaction(log(z), h)")]
    [InlineData("ifelse(sqrt(z) > 1, 'high', 'low')")]
    public void A_row_whose_level_cannot_be_computed_is_not_put_in_the_first_level(string term) => Frames.AssertRefused(
        () => _frames.Load(_frames.Csv("y,z,h|1,1,a|2,-1,b|4,2,b|3,2,a"), "y ~ " + term), "row 2", "not a finite number");

    [Fact]
    public void A_variant_with_one_allele_twice_is_counted_as_the_model_counted_it() =>
        Assert.Equal(new Orientation(IsSwapped: false, IsOtherStrand: false), Alleles.Of("A", "A").Against(Alleles.Of("A", "A")));

    public void Dispose() => _frames.Dispose();
}
