using System.Diagnostics;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Work;

/// <summary>Runs the work orders of one slot.</summary>
internal sealed class Fitter(Dataset dataset, CoreTeam team)
{
    private readonly Workspace _workspace = new(team);
    private readonly Stopwatch _clock = new();
    private PhaseSeconds _seconds;

    /// <summary>The time since the last phase ended.</summary>
    private double Lap => _clock.Elapsed.TotalSeconds - _seconds.Total;

    public (WorkResult Result, PhaseSeconds Seconds) Run(WorkOrder order, CancellationToken cancellation)
    {
        _workspace.Cancellation = cancellation;
        team.Occupy();
        try
        {
            return (Run(order), _seconds);
        }
        finally
        {
            team.Vacate();
        }
    }

    private WorkResult Run(WorkOrder order)
    {
        _clock.Restart();
        var training = TrainingSet.Load(dataset, order.Split, order.Options.Standardize, _workspace);
        _seconds = new PhaseSeconds(_clock.Elapsed.TotalSeconds, 0, 0, 0);
        var method = order.Options.Method;
        var fit = method.Prepare(training, order, _workspace);
        var posterior = order.Kind is UnitKind.Posterior or UnitKind.Full ? fit.Describe() : null;
        _seconds = _seconds with { Posterior = order.Region is null ? Lap : 0 };

        PathResult Trace(double[] lambdas) => TracePath(fit, lambdas, new PathRecorder(dataset, training, order.Split.IsAllRows));
        var path = order.Kind switch
        {
            UnitKind.Posterior => null,
            UnitKind.Full => Trace(method.Lambdas(posterior!.Grid, order.GridSize)),
            _ => Trace(order.Level is { } level ? [fit.LambdaAt(level)] : order.Lambdas),
        };
        var model = order is { Kind: UnitKind.Full, Lambdas: [_] } ? Trace(order.Lambdas).Solutions[0] : null;
        return new WorkResult(fit.ReachedLimit, posterior, path) { Model = model, EffectiveSampleSize = fit.EffectiveSampleSize };
    }

    private PathResult TracePath(IFit fit, double[] lambdas, PathRecorder recorder)
    {
        foreach (var point in fit.Solve(lambdas))
        {
            _seconds = _seconds with { Path = _seconds.Path + Lap };
            recorder.Record(point);
            _seconds = _seconds with { Scoring = _seconds.Scoring + Lap };
        }

        return recorder.ToResult();
    }
}
