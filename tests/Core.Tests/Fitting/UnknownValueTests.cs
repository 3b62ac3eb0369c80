using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>A value that a later release adds must never be taken for the default.</summary>
public sealed class UnknownValueTests
{
    [Fact]
    public void An_unknown_value_throws() => Assert.All(
        [
            () => Family.Of((ResponseFamily)9), () => Family.Of(ResponseFamily.Cox, (Ties)9), () => PriorType.Of((PriorKind)9),
            () => PosteriorScope.Of(PosteriorKind.Auto), () => ((PriorKind)9).InLowerCase(), () => Rules.Word((SelectionRule)9),
        ],
        (Func<object> use) => Assert.Throws<ArgumentOutOfRangeException>(use));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_disposed_store_and_its_slices_throw(int memoryMegabytes)
    {
        var store = new ByteStore(memoryMegabytes);
        store.Append([1.0, 2.0]);
        var slice = store.Slice(8, 8);

        store.Dispose();

        Assert.All([store, slice], (ByteStore ended) => Assert.Throws<ObjectDisposedException>(() => ended.Read<double>(0, new double[1])));
    }
}
