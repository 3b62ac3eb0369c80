using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Studies;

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

    [Fact]
    public void Units_that_take_minutes_do_not_make_it_jump()
    {
        // Two slots for 4,000 s: one has the units of 200 s, and the other those of 1 s.
        for (var second = 0; second <= 3000; second++)
        {
            var slowDone = second / 200;
            var left = _timeLeft.Estimate(second, [new(20, slowDone, slowDone * 200), new(4000, second, second)]);
            if (second >= 1000)
            {
                Assert.InRange(left.Value / (4000 - second), 0.8, 1.25);
            }
        }
    }

    [Fact]
    public void A_comparison_starts_with_a_unit_of_each_method()
    {
        var simulation = new AdditiveSimulation(5);
        using var sample = new SimulatedSample(simulation, [.. simulation.Draw(1, rowCount: null, 0)]);
        var names = new Names("data", group => $"{group}", column => $"{column}");
        using var setup =
            AnalysisSetup.Prepare(sample, Nested(Method.Vgpencr, 20), names, warning => Assert.Fail($"{warning}"), 1,
                CancellationToken.None);
        Dictionary<string, string> identity = [];
        AnalysisOptions[] methods = [Nested(Method.Vgpencr, 20), Nested(Method.Named("bglss"), 20), Nested(Method.Named("pencrdl"), 2)];
        var job = new ComparisonJob([.. methods.Select(method => new AnalysisJob(setup with { Options = method }, identity))], identity);

        var first = job.Start().OrderByDescending(unit => unit.Priority).ThenBy(unit => unit.Id).Take(3);

        Assert.Equal([0, 1, 2], first.Select(unit => job.PartOf(unit.Id)).Order());
    }

    private static AnalysisOptions Nested(Method method, int repeats) => new()
    {
        Fit = new() { Method = method },
        Segments = 1,
        ScoresOnly = true,
        Validation = new() { Repeats = repeats, IsNested = true },
    };
}
