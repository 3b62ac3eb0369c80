using VgpencrCluster.Coordinator.Running;

namespace VgpencrCluster.Cluster.Tests;

public sealed class TimeLeftTests
{
    private readonly TimeLeft _timeLeft = new();

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Like_units_go_on_at_their_rate_whatever_time_they_report(double secondsEach)
    {
        Assert.Null(_timeLeft.Estimate(0, [new(100, 20, 20 * secondsEach)]));
        Assert.Null(_timeLeft.Estimate(1, [new(100, 20, 20 * secondsEach)]));
        Assert.Equal(35, _timeLeft.Estimate(5, [new(100, 30, 30 * secondsEach)]).Value, 1e-9);
    }

    [Fact]
    public void A_slow_method_that_is_nearly_done_does_not_stand_for_a_fast_one()
    {
        // One slot, with units of 100 s and of 1 s.
        _timeLeft.Estimate(0, [new(3), new(500)]);
        Assert.Null(_timeLeft.Estimate(100, [new(3, 1, 100), new(500)]));
        Assert.Equal(100 + 498, _timeLeft.Estimate(202, [new(3, 2, 200), new(500, 2, 2)]).Value, 1e-9);
    }

    [Fact]
    public void The_rate_follows_the_workers_that_there_are_now()
    {
        // A unit a second for 100 s, and then four.
        double? left = null;
        for (var second = 0; second <= 200; second++)
        {
            left = _timeLeft.Estimate(second, [new(900, second + (3 * Math.Max(0, second - 100)))]);
        }

        Assert.Equal(100, left.Value, 1e-9);
        _timeLeft.Forget();
        Assert.Null(_timeLeft.Estimate(300, [new(900, 501)]));
    }
}
