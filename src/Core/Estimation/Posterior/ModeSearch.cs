using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>Damped Newton steps to the minimum of the deviance plus Σ dβ², from where the expansion is.</summary>
/// <param name="expansion">The likelihood.</param>
/// <param name="precisions">d, for each column. It may change between steps.</param>
/// <param name="workspace">The slot's buffers.</param>
internal sealed class ModeSearch(IExpansion expansion, double[] precisions, Workspace workspace)
{
    private const int MostHalvings = 40, MostSteps = 200;

    /// <summary>The share of the objective that its rounding may reach.</summary>
    private const double Rounding = 1e-12;

    private QuadraticForm? _form;
    private RidgeSystem? _system;
    private bool _wasDamped;

    public QuadraticForm Form => _form!;

    /// <summary>Its mean is where a whole step leads.</summary>
    public RidgeSystem System => _system!;

    /// <summary>It is log |A|, as of the last step.</summary>
    public double LogDeterminant { get; private set; }

    public double Objective
    {
        get
        {
            double[] scaled = [.. expansion.Coefficients];
            Vectors.Multiply(scaled, precisions);
            return expansion.Deviance + Vectors.Dot(scaled, expansion.Coefficients);
        }
    }

    /// <summary>Finds the next step, and returns its squared length in posterior standard deviations.</summary>
    /// <param name="drift">As for <see cref="IExpansion.Expand"/>.</param>
    public double Aim(double drift)
    {
        _form = expansion.Expand(_wasDamped ? 0 : drift);
        _system = _form.NewRidgeSystem(workspace);
        LogDeterminant = _system.Solve(precisions);
        double length = 0;
        foreach (var (column, beta) in expansion.Coefficients.Index())
        {
            length += (_system.Mean[column] - beta) * (expansion.Gradient[column] - (precisions[column] * beta));
        }

        return length;
    }

    /// <summary>Takes that step, halved until it lowers the objective. False if none does.</summary>
    public bool Move()
    {
        var (from, before, share) = (expansion.Coefficients, Objective, 1.0);
        for (var halvings = 0; halvings < MostHalvings; halvings++, share /= 2)
        {
            expansion.MoveTo([.. from.Zip(System.Mean, (start, end) => start + (share * (end - start)))]);
            if (Objective <= before + (Rounding * Math.Abs(before)))
            {
                _wasDamped = halvings > 0;
                return true;
            }
        }

        expansion.MoveTo(from);
        return false;
    }

    /// <summary>
    /// Ends with an exact expansion whose step is shorter than <paramref name="squaredLength"/>, or as short as rounding allows.
    /// False if the limit on steps came first.
    /// </summary>
    public bool Converge(double squaredLength, double drift)
    {
        var (last, mustSum) = (double.PositiveInfinity, false);
        for (var step = 0; step < MostSteps; step++)
        {
            var length = Aim(mustSum ? 0 : drift);
            var isNear = length <= Math.Max(squaredLength, Rounding * Math.Abs(Objective));
            if ((isNear && expansion.IsExact) || (!Move() && expansion.IsExact))
            {
                return true;
            }

            // An old curvature can be right on the whole, and yet far off for a column that few rows have.
            (mustSum, last) = (isNear || length > last / 10, length);
        }

        Aim(0);
        return false;
    }
}
