using VgpencrCluster.Core.Estimation.Posterior;

namespace VgpencrCluster.Core.Estimation.Paths;

/// <summary>Finds the sparsest point of the credible region of a given level.</summary>
internal static class LevelSearch
{
    private const double RelativeWidth = 1e-11;

    /// <summary>The largest λ, up to λ_max, whose solution lies inside the region.</summary>
    public static double Lambda(PathSolver solver, int columns, double level)
    {
        bool IsInside(double lambda)
        {
            solver.Solve(lambda);
            return CredibleRegion.Level(columns, solver.Distance) <= level;
        }

        double outside = solver.LargestLambda, inside = outside;
        while (!IsInside(inside) && inside > solver.LargestLambda * 1e-30)
        {
            (outside, inside) = (inside, inside / 2);
        }

        while (outside - inside > RelativeWidth * inside)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = IsInside(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
