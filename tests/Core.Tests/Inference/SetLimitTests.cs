using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Tests.Fitting;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Core.Tests.Inference;

/// <summary>What the memory of the credible sets decides.</summary>
public sealed class SetLimitTests : IDisposable
{
    private const int Repeats = 2, SetUnit = Repeats + 2;

    private readonly InferenceSetup _setup = new(
        Sample.Random(1, 100, [1, 1, 1, 1]).Prepare(InferenceSetup.Halving(new AnalysisOptions(), FoldKind.Random, Repeats, 1)), 0.95);

    public void Dispose() => _setup.Dispose();

    [Fact]
    public void Sets_that_take_over_half_of_the_memory_run_alone()
    {
        var bytes = SetSearch.Bytes(_setup.Analysis.Dataset.Header);

        Assert.Equal(4, _setup.SlotsWithin(2 * bytes, slots: 4));
        Assert.Equal(1, _setup.SlotsWithin((2 * bytes) - 1, slots: 4));
        Assert.Equal(4, (_setup with { WantsSets = false }).SlotsWithin(bytes, slots: 4));
    }

    [Theory]
    [InlineData(nameof(SetObstacle.None), true, true)]
    [InlineData(nameof(SetObstacle.TooLarge), true, true)]
    [InlineData(nameof(SetObstacle.TooLarge), false, false)]
    [InlineData(nameof(SetObstacle.NotWanted), true, false)]
    public void A_journal_resumes_with_sets_or_without_them_as_it_began(string begun, bool wantsSets, bool serves)
    {
        var setup = _setup with { WantsSets = wantsSets };
        var plan = new InferencePlan(setup);
        var order = plan.OrderFor(SetUnit) with { Sets = new(setup.Level, Enum.Parse<SetObstacle>(begun)) };
        var stored = new InferenceRunner(new(setup.Analysis.Dataset, new(1))).Run(Contracts.Write(order), CancellationToken.None);

        Assert.Equal(serves, new InferenceJob(plan, setup, new Dictionary<string, string>()).Serves(SetUnit, stored.Result));
    }
}
