using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>
/// A fold in small: a few kept coefficients move from the mode of all rows, and the others stay. The rows that decide them have
/// their exact likelihood, and all other rows a quadratic.
/// </summary>
/// <param name="rows">As the dataset numbers them.</param>
/// <param name="family">One whose rows are independent.</param>
/// <param name="outcomes">Of those rows.</param>
/// <param name="links">Theirs at the mode.</param>
/// <param name="columns">Those whose coefficients move.</param>
internal sealed class FewRowsFit(int[] rows, Family family, Outcomes outcomes, double[] links, FewRowsFit.Column[] columns)
{
    private const int MostSteps = 50, MostHalvings = 40;

    /// <summary>As in a fit on rows, the steps end once they are shorter than a thousandth of a standard deviation.</summary>
    private const double LastStep = 1e-6;

    private readonly Cholesky _factor = Cholesky.Create(CorePool.Alone);
    private readonly DenseMatrix _curvature = new();

    /// <summary>The held-out deviance of an exact fit, less that of a fit from blocks.</summary>
    /// <param name="isHeldOut">Of a row of the dataset.</param>
    /// <param name="share">Of the other rows, how much is in the training set.</param>
    /// <param name="readsRows">Whether the fit from blocks takes a second step, and is scored row by row.</param>
    public double Miss(Predicate<int> isHeldOut, double share, bool readsRows)
    {
        var (training, heldOut) = (PartOf(row => !isHeldOut(row), share), PartOf(isHeldOut, 1 - share));
        var start = new double[columns.Length];
        if (!TryFactor(training, start))
        {
            return 0;
        }

        var quick = Moved(start, Step(training, start).Step, 1);
        var approximate = readsRows ? heldOut.Deviance(Moved(quick, Step(training, quick).Step, 1)) : heldOut.QuadraticDeviance(quick);
        return heldOut.Deviance(Minimum(training)) - approximate;
    }

    private static double[] Moved(double[] from, double[] step, double length) =>
        [.. from.Zip(step, (start, move) => start + (length * move))];

    private Part PartOf(Predicate<int> has, double share)
    {
        int[] places = [.. Enumerable.Range(0, rows.Length).Where(place => has(rows[place]))];
        double[] Pick(double[] all) => Array.ConvertAll(places, place => all[place]);
        return new(family.Likelihood(outcomes.Take(places)), Pick(links), Array.ConvertAll(columns, column => column with
        {
            Values = Pick(column.Values),
            Gradient = share * column.Gradient,
            Curvature = (share * column.Curvature) + (NoisePrior.KeptPrecision * column.Variance),
        }));
    }

    private double[] Minimum(Part training)
    {
        var move = new double[columns.Length];
        for (var count = 0; count < MostSteps && TryFactor(training, move); count++)
        {
            var ((step, gain), before, length) = (Step(training, move), training.Deviance(move), 1.0);
            if (!(gain > LastStep))
            {
                break;
            }

            for (var halving = 0; halving < MostHalvings && !(training.Deviance(Moved(move, step, length)) <= before); halving++)
            {
                length /= 2;
            }

            move = Moved(move, step, length);
        }

        return move;
    }

    private bool TryFactor(Part part, double[] move) =>
        _factor.TryFactor(part.Curvature(move, _curvature), Array.ConvertAll(part.Columns, column => column.Curvature));

    /// <summary>Newton's, by the curvature that was last factored, with the fall in the deviance that it promises.</summary>
    private (double[] Step, double Gain) Step(Part part, double[] move)
    {
        var gradient = part.Gradient(move);
        double[] step = [.. gradient];
        _factor.Solve(step);
        return (step, Vectors.Dot(step, gradient));
    }

    /// <param name="Values">In the few rows.</param>
    /// <param name="Gradient">The other rows' ℓ′.</param>
    /// <param name="Curvature">Their −ℓ″.</param>
    /// <param name="Variance">Over all rows, which scales the prior.</param>
    internal sealed record Column(double[] Values, double Gradient, double Curvature, double Variance);

    /// <summary>The training rows or the held-out ones, as functions of the coefficients' move.</summary>
    private sealed record Part(Likelihood Likelihood, double[] Links, Column[] Columns)
    {
        public double Deviance(double[] move) => Likelihood.Deviance(Moved(Links, Shifts(move), 1)) + OfOthers(move);

        public double QuadraticDeviance(double[] move)
        {
            var ((residuals, curvatures), shifts) = (Derivatives(new double[move.Length]), Shifts(move));
            return Likelihood.Deviance(Links) + OfOthers(move)
                + shifts.Select((shift, row) => shift * ((curvatures[row] * shift) - (2 * residuals[row]))).Sum();
        }

        public double[] Gradient(double[] move)
        {
            var residuals = Derivatives(move).Residuals;
            return [.. Columns.Zip(move, (each, own) => Vectors.Dot(each.Values, residuals) + each.Gradient - (each.Curvature * own))];
        }

        /// <summary>That of the few rows alone, as an upper triangle.</summary>
        public DenseMatrix Curvature(double[] move, DenseMatrix target)
        {
            var (curvatures, weighted) = (Derivatives(move).Curvatures, new double[Links.Length]);
            target.ResizeSquare(Columns.Length);
            foreach (var (row, column) in Columns.Index())
            {
                Vectors.Multiply(column.Values, curvatures, weighted);
                Array.ConvertAll(Columns[row..], other => Vectors.Dot(other.Values, weighted)).CopyTo(target.UpperRow(row));
            }

            return target;
        }

        private double OfOthers(double[] move) =>
            Columns.Zip(move, (column, own) => own * ((column.Curvature * own) - (2 * column.Gradient))).Sum();

        private double[] Shifts(double[] move)
        {
            var shifts = new double[Links.Length];
            foreach (var (column, own) in Columns.Zip(move))
            {
                Vectors.AddScaled(own, column.Values, shifts);
            }

            return shifts;
        }

        private (double[] Residuals, double[] Curvatures) Derivatives(double[] move)
        {
            var (residuals, deviations) = (new double[Links.Length], Likelihood.NewDeviations());
            Likelihood.Differentiate(Moved(Links, Shifts(move), 1), residuals, deviations);
            return (residuals, deviations.RowCurvatures);
        }
    }
}
