using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>The path of a penalised credible region, wherever the posterior came from.</summary>
/// <param name="training">With the groups that the penalty has.</param>
/// <param name="region">The posterior and the penalty.</param>
/// <param name="order">The unit.</param>
/// <param name="workspace">The slot's buffers.</param>
/// <param name="describe">Null for a segment, whose posterior an earlier unit has described.</param>
internal sealed class RegionFit(
    TrainingSet training, CredibleRegion region, WorkOrder order, Workspace workspace, Func<PosteriorResult>? describe) : IFit
{
    /// <summary>Users read the coefficients on all rows, so those are solved this much more tightly than a fold's.</summary>
    private const double AllRowsTightening = 1e-4;

    public bool ReachedLimit { get; init; }

    public double? EffectiveSampleSize { get; init; }

    public PosteriorResult Describe() => describe!();

    public IEnumerable<PathPoint> Solve(double[] lambdas)
    {
        var solver = NewSolver();
        foreach (var lambda in lambdas)
        {
            solver.Solve(lambda);
            yield return new PathPoint(
                lambda, solver.Coefficients, solver.Violation, order.Split.IsAllRows ? solver.Distance : double.NaN);
        }
    }

    public double LambdaAt(double level) => LevelSearch.Lambda(NewSolver(), training.Groups.Columns, level);

    private PathSolver NewSolver() =>
        new(training, region, order.Options.PathTolerance * (order.Split.IsAllRows ? AllRowsTightening : 1), workspace);
}
