namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>One row's residuals, as R's glm and coxph define them.</summary>
/// <param name="Response">Observed less predicted. Where rows share risk sets, that is the martingale residual.</param>
/// <param name="Pearson">NaN where rows share risk sets.</param>
/// <param name="Deviance">With the sign of the first.</param>
internal readonly record struct RowResiduals(double Response, double Pearson, double Deviance)
{
    /// <summary><paramref name="weightScale"/> takes the rows' weights back to those that the user gave.</summary>
    public static RowResiduals[] Of(NewRows rows, double weightScale)
    {
        var order = rows.Family.Order(rows.Outcomes, rows.All);
        var likelihood = rows.Family.Likelihood(rows.Outcomes.Take(order));
        var (scores, deviations, residuals) = (new double[order.Length], likelihood.NewDeviations(), new RowResiduals[order.Length]);
        likelihood.Differentiate(Array.ConvertAll(order, row => rows.Links[row]), scores, deviations);
        var events = rows.Family.Events(rows.Outcomes);
        foreach (var (place, row) in order.Index())
        {
            var (weight, link) = (rows.Outcomes.WeightOfTrials(row), rows.Links[row]);
            var plain = scores[place] / weight;
            var (pearson, deviance) = likelihood.HasIndependentRows
                ? (scores[place] / Math.Sqrt(deviations.RowCurvatures[place]),
                    rows.Family.Likelihood(rows.Outcomes.Take([row])).Deviance([link]))
                : (double.NaN, -2 * weight * (plain + (events![row] ? Math.Log(1 - plain) : 0)));
            residuals[row] = new(
                plain, pearson * Math.Sqrt(weightScale), Math.CopySign(Math.Sqrt(Math.Max(0, deviance * weightScale)), plain));
        }

        return residuals;
    }
}
