using System.Diagnostics;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Blocks;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>Runs the work orders of one slot.</summary>
internal sealed class Fitter(Dataset dataset, CorePool cores)
{
    private readonly Workspace _workspace = new(cores);
    private readonly Stopwatch _clock = new();
    private BackgroundBuffers? _backgroundBuffers;
    private PhaseSeconds _seconds;

    /// <summary>The time since the last phase ended.</summary>
    private double Lap => _clock.Elapsed.TotalSeconds - _seconds.Total;

    public (WorkResult Result, PhaseSeconds Seconds) Run(WorkOrder order, CancellationToken cancellation)
    {
        _workspace.Cancellation = cancellation;
        cores.Occupy();
        try
        {
            return (Run(order), _seconds);
        }
        finally
        {
            cores.Vacate();
        }
    }

    private WorkResult Run(WorkOrder order)
    {
        _clock.Restart();
        if (order.Check?.Run(dataset, order.Options.Family, _workspace) is { } check)
        {
            _seconds = new PhaseSeconds(0, 0, 0, _clock.Elapsed.TotalSeconds);
            return new WorkResult { Check = check };
        }

        if (order.Pass?.Run(dataset, order.Options.Family, order.Split, _workspace) is { } sums)
        {
            _seconds = new PhaseSeconds(_clock.Elapsed.TotalSeconds, 0, 0, 0);
            return new WorkResult { Sums = sums };
        }

        try
        {
            return Fit(order);
        }
        catch (InputException fault) when (order.Blocks is not null && fault.Diagnostic.Code == Code.SingularPosterior)
        {
            // The fault may be the quadratic's alone, and only the rows can tell.
            return Fit(order with { Blocks = null });
        }
    }

    private WorkResult Fit(WorkOrder order)
    {
        var stage = order.Options.HasBackground
            ? FitStage.Hybrid(dataset, order, _backgroundBuffers ??= new(_workspace))
            : FitStage.Sparse(dataset, order, _workspace);
        var (options, training, hasSettled) = (order.Options, stage.Training, stage.HasSettled);
        _seconds = new PhaseSeconds(_clock.Elapsed.TotalSeconds, 0, 0, 0);
        PathResult Trace(PathTracer tracer, double[] lambdas)
        {
            var recorder = new PathRecorder(stage.Models, training, order.KeepsModels);
            hasSettled &= tracer(lambdas, point =>
            {
                _seconds = _seconds with { Path = _seconds.Path + Lap };
                recorder.Record(point);
                _seconds = _seconds with { Scoring = _seconds.Scoring + Lap };
            });
            var path = recorder.ToResult();
            _seconds = _seconds with { Scoring = _seconds.Scoring + Lap };
            return path;
        }

        if (order.Problem is { } problem)
        {
            var known = new RegionPath(training, problem, options, _workspace);
            return new WorkResult
            {
                Path = Trace(known.Trace, order.Level is { } level ? [known.LambdaAt(level)] : order.Lambdas),
                OtherModels = order.OtherLambdas is [] ? null : Trace(known.Trace, order.OtherLambdas).Solutions,
            };
        }

        var fit = options.Method.Fit(training, options, order.GridSize, _workspace);
        var posterior = order.Kind is UnitKind.Posterior or UnitKind.Full ? fit.Describe() : null;
        _seconds = _seconds with { Posterior = Lap };
        var lambdas = order.Kind == UnitKind.Full ? options.Method.Lambdas(posterior!.Grid, order.GridSize) : order.Lambdas;
        return new WorkResult
        {
            Posterior = posterior?.Problem is { } found
                ? posterior with { Problem = found with { WorkingSet = stage.WorkingSet, Background = stage.Background } }
                : posterior,
            LacksHeldOutEvents = training.LacksHeldOutEvents,
            HasOverflowed = stage.HasOverflowed,
            Path = order.Kind == UnitKind.Posterior ? null : Trace(fit.Trace, lambdas),
            Model = order is { Kind: UnitKind.Full, Lambdas: [_] } ? Trace(fit.Trace, order.Lambdas).Solutions[0] : null,
            ReachedLimit = fit.ReachedLimit || !hasSettled,
            EffectiveSampleSize = fit.EffectiveSampleSize,
            Mode = order.KeepsMode ? Mode.Of(stage.Expansion!, fit.Corrections()) : null,
        };
    }
}
