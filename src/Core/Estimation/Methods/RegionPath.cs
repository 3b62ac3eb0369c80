using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>The path of a penalised credible region, wherever the posterior came from.</summary>
internal sealed class RegionPath(TrainingSet training, PenalisedRegion problem, FitOptions options, Workspace workspace)
{
    /// <summary>Users read the coefficients on all rows, so those are solved this much more tightly than a fold's.</summary>
    private const double AllRowsTightening = 1e-4;

    /// <summary>The posterior mean often predicts best, so beyond the paper's estimator the grid ends this much closer to it.</summary>
    private const double Closer = 0.1;

    private readonly Penalty _penalty = new(options.Method.PenalisedGroups(training.Groups), problem.Weights);

    /// <param name="system">Solved for the region's precisions.</param>
    /// <param name="describe">Adds what the method reports of its posterior.</param>
    public Fit ToFit(RidgeSystem system, Func<PosteriorResult, PosteriorResult> describe)
    {
        var nearMean = LambdaGrid.NearMean(system, problem.Region, _penalty) * (options.IsAsInPaper ? 1 : Closer);
        return new Fit(Trace, () => describe(new(LambdaGrid.Between(NewSolver().LargestLambda, nearMean), training.Groups.Columns)));
    }

    public bool Trace(double[] lambdas, Action<PathPoint> show)
    {
        var solver = NewSolver();
        foreach (var lambda in lambdas)
        {
            solver.Solve(lambda);
            show(new PathPoint(lambda, solver.Coefficients, solver.Violation, training.Split.IsAllRows ? solver.Distance : double.NaN));
        }

        return true;
    }

    /// <summary>The λ of the sparsest model inside the credible region of this level.</summary>
    public double LambdaAt(double level) => LevelSearch.Lambda(NewSolver(), training.Groups.Columns, level);

    private PathSolver NewSolver() => new(
        training.Form, problem.Region, _penalty, options.PathTolerance * (training.Split.IsAllRows ? AllRowsTightening : 1), workspace);
}
