using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Core.Tests.Inference;

/// <summary>Expected values are worked by hand, with 1 − log 0.05 = 3.995732.</summary>
public sealed class SplitPValueTests
{
    private const double Price = 3.995732273553991;

    [Fact]
    public void The_surest_group_pays_for_all_tests_and_the_next_no_longer_for_it()
    {
        var pValues = SplitPValues.Combine([[(0, 1e-4), (1, 0.01)], [(0, 1e-3), (1, 0.004), (2, 0.5)], [], [(2, 0.9)]], groups: 4);

        // Group 0 has 2e-4 and 3e-3, at the quantiles 1/4 and 2/4. Without it, group 1 has 0.008 and 0.01.
        Close.Relative([Price * 2e-4 * 4, Price * 0.01 * 2, 1, 1], pValues, 1e-12);
    }

    [Fact]
    public void No_group_is_surer_than_one_that_was_set_aside_before_it() =>
        Close.Relative([Price * 0.02, Price * 0.02], SplitPValues.Combine([[(0, 0.01), (1, 0.011)]], groups: 2), 1e-12);

    [Fact]
    public void A_few_lucky_splits_count_for_nothing()
    {
        double Of(int lucky) => SplitPValues.Combine([.. Enumerable.Range(0, 100).Select((int, double)[] (split) =>
            split < lucky ? [(0, 1e-9)] : [])], groups: 1)[0];

        Assert.Equal(1, Of(4));
        Assert.Equal(Price * 1e-9 * 20, Of(5), 1e-20);
    }
}
