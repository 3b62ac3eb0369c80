using System.Diagnostics;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;

namespace VgpencrCluster.Core.Work;

/// <summary>Runs the work orders of one slot.</summary>
internal sealed class Fitter(Dataset dataset, CoreTeam team)
{
    /// <summary>Users read the coefficients on all rows, so those are solved this much more tightly than a fold's.</summary>
    private const double AllRowsTightening = 1e-4;

    private readonly Workspace _workspace = new(team);

    public (WorkResult Result, PhaseSeconds Seconds) Run(WorkOrder order, CancellationToken cancellation)
    {
        _workspace.Cancellation = cancellation;
        team.Occupy();
        try
        {
            return Run(order);
        }
        finally
        {
            team.Vacate();
        }
    }

    private (WorkResult, PhaseSeconds) Run(WorkOrder order)
    {
        var clock = Stopwatch.StartNew();
        var training = TrainingSet.Load(dataset, order.Split, order.Options.Standardize, _workspace);
        var seconds = new PhaseSeconds(clock.Elapsed.TotalSeconds, 0, 0, 0);
        var (region, reachedLimit) = (order.Region, false);
        if (region is null)
        {
            var cavi = new Cavi(training, order.Options.Cavi, _workspace);
            reachedLimit = !cavi.Run(_workspace.Cancellation);
            region = CredibleRegion.Of(cavi, training, order.Options.UHat);
            var posterior = order.Kind == UnitKind.Posterior
                ? new PosteriorResult(region, LambdaGrid.Of(cavi, region, training, _workspace), [.. cavi.Elbo], cavi.Tau, training.Groups.Columns)
                : null;
            seconds = seconds with { Posterior = clock.Elapsed.TotalSeconds - seconds.Total };
            if (posterior is not null)
            {
                return (new WorkResult(reachedLimit, posterior, null), seconds);
            }
        }

        var tolerance = order.Options.PathTolerance * (order.Split.IsAllRows ? AllRowsTightening : 1);
        PathSolver NewSolver() => new(training, region, tolerance, _workspace);
        var lambdas = order.Level is { } level ? [LevelSearch.Lambda(NewSolver(), training.Groups.Columns, level)] : order.Lambdas;
        var (solver, recorder) = (NewSolver(), new PathRecorder(dataset, training, keepsSolutions: order.Split.IsAllRows));
        foreach (var lambda in lambdas)
        {
            solver.Solve(lambda);
            seconds = seconds with { Path = seconds.Path + clock.Elapsed.TotalSeconds - seconds.Total };
            recorder.Record(lambda, solver);
            seconds = seconds with { Scoring = seconds.Scoring + clock.Elapsed.TotalSeconds - seconds.Total };
        }

        return (new WorkResult(reachedLimit, null, recorder.ToResult()), seconds);
    }
}
