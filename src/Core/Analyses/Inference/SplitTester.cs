using System.Diagnostics;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Selects groups on one half of the rows, by the lowest error of its inner folds, and tests them on the other.</summary>
internal sealed class SplitTester(Dataset dataset, CorePool cores)
{
    private readonly Fitter _fitter = new(dataset, cores);
    private readonly Workspace _workspace = new(CorePool.Alone);

    public (TestResult Result, PhaseSeconds Seconds) Run(TestOrder order, CancellationToken cancellation)
    {
        try
        {
            _workspace.Cancellation = cancellation;
            return order.Sets is { } sets ? FindSets(order.Options, sets, cancellation)
                : order.Refit is { } refit ? FitAllRows(order.Options, refit)
                : SelectAndTest(order, cancellation);
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code == Code.NoEvents)
        {
            throw new InputException(Code.NoEvents,
                $"The events lie in too few rows or clusters to be split into halves: in split {order.Split.Repeat}, a half or a part "
                + "of it has no event, or nothing but events. Testing after selection needs more of them.");
        }
    }

    private static WorkResult WithoutNumbers(WorkResult fit) =>
        fit with { Posterior = null, Path = new PathResult(0, [], [], fit.Path!.WorstViolation, []), LacksHeldOutEvents = false };

    /// <summary>In buffers of its own, as a kernel is far larger than what the splits need.</summary>
    private (TestResult, PhaseSeconds) FindSets(FitOptions options, SetOrder order, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var sets = new SetSearch(dataset, options, order, new(cores) { Cancellation = cancellation }).Run();
        return (new([], false, []) { Sets = sets }, new(0, clock.Elapsed.TotalSeconds, 0, 0));
    }

    private (TestResult, PhaseSeconds) FitAllRows(FitOptions options, RefitOrder order)
    {
        if (order.Reported is not [var first, ..])
        {
            return (new([], false, []), default);
        }

        var (clock, ofKept, outcomes) = (Stopwatch.StartNew(), dataset.Groups.IsKept(first), dataset.Header.Outcomes!);
        var search = new ConfounderSearch(
            dataset, options, default, [.. Enumerable.Range(0, outcomes.Count)], RefitLimits.OfAll(options.Family, outcomes), _workspace);
        var refit = search.Run(order.Model, order.Reported, takesDoubtful: ofKept);
        var (tests, estimates) = (ofKept ? Array.ConvertAll(order.Reported, refit.Test) : [], refit.Profiled(order.Reported, order.Level));
        var result = new TestResult(tests, search.HasOverflowed, [])
        {
            Refit = new(refit.Groups, Array.ConvertAll(order.Contrasts, estimates.Of), refit.Separating())
            {
                Estimates = estimates,
                Drifting = refit.Drifting(options.Family.Ties, order.Reported),
            },
        };
        return (result, new(0, 0, 0, clock.Elapsed.TotalSeconds));
    }

    private (TestResult Result, PhaseSeconds Seconds) SelectAndTest(TestOrder order, CancellationToken cancellation)
    {
        var (clock, groups, rows) = (Stopwatch.StartNew(), dataset.Groups, dataset.Items.Divide(order.Split).Scored);
        List<(WorkResult Result, PhaseSeconds Seconds)> fits = [];
        WorkResult Fit(UnitKind kind, int innerFold, double[] lambdas)
        {
            var work = new WorkOrder(kind, order.Split with { InnerFold = innerFold }, order.Options, null, lambdas);
            fits.Add(_fitter.Run(work with { GridSize = order.GridSize }, cancellation));
            return fits[^1].Result;
        }

        var own = Fit(UnitKind.Full, 0, []);
        var most = RefitLimits.OfHalf(order.Options.Family, dataset.Header.Outcomes!.Take(rows));
        var models = own.Path!.Selections(groups.Count)
            .Select(int[] (isSelected) => [.. Enumerable.Range(0, groups.Count).Where(group => isSelected[group])])
            .TakeWhile((model, step) => step == 0 || model.Sum(groups.Size) <= most).ToList();
        var lambdas = order.Options.Method.Lambdas(own.Posterior!.Grid, order.GridSize)[..models.Count];
        var paths = Enumerable.Range(1, order.Split.InnerFolds).Select(fold => Fit(UnitKind.Fit, fold, lambdas).Path!).ToList();
        var step = new Curve([.. paths.Select(path => path.Losses)], [.. paths.Select(path => path.HeldOutWeight)], paths.Count)
            .Step(SelectionRule.Min);

        int[] tested = [.. models[step].Where(group => !groups.IsKept(group))];
        var search = new ConfounderSearch(dataset, order.Options, order.Split, rows, most + (most / 2), _workspace);
        var refit = tested.Length == 0 ? null : search.Run(models[step], tested);
        var result = new TestResult(
            Array.ConvertAll(tested, group => refit!.Test(group)), step == models.Count - 1 && models.Count < order.GridSize,
            [.. fits.Select(fit => WithoutNumbers(fit.Result))]);
        double Sum(Func<PhaseSeconds, double> phase) => fits.Sum(fit => phase(fit.Seconds));
        var seconds = new PhaseSeconds(Sum(phases => phases.Moments), Sum(phases => phases.Posterior), Sum(phases => phases.Path), 0);
        return (result, seconds with { Scoring = clock.Elapsed.TotalSeconds - seconds.Total });
    }
}
