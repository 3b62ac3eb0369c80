using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>How well a model does on new rows.</summary>
/// <param name="Error">The mean squared error, or the deviance per row.</param>
/// <param name="NullError">That of a model without columns that is fitted to the new rows.</param>
/// <param name="Metrics">The family's own.</param>
/// <param name="Slope">What the linear predictor would best be multiplied by.</param>
/// <param name="Intercept">What would best be added to it, at a slope of 1. Null for matched sets, which have no level.</param>
internal sealed record Performance(
    Figure Error, double NullError, IReadOnlyList<(Metric Metric, Figure Figure)> Metrics, Figure Slope, Figure? Intercept)
{
    public static Performance Of(NewRows rows, double level, Action<Diagnostic> warn) => new Assessor(rows).Run(level, warn);

    private sealed class Assessor
    {
        /// <summary>Cohorts seldom differ so much in their rates, and weeks and days do.</summary>
        private const double FarRatio = 5;

        /// <summary>Up to so many events, that ratio may be chance.</summary>
        private const double FewEvents = 15;

        private readonly NewRows _rows;
        private readonly double _spread;
        private readonly double[] _predictor;

        /// <summary>For each row under a baseline hazard, its weighted events and those that the model expects.</summary>
        private readonly (double Observed, double Expected)[]? _events;

        public Assessor(NewRows rows)
        {
            double[] predictor = [.. rows.Links];
            Vectors.AddScaled(-1, rows.Outcomes.Offsets, predictor);
            var size = rows.Links.Max(Math.Abs);
            Vectors.Shift(predictor, -predictor.Average());
            var spread = Math.Sqrt(Vectors.SumOfSquares(predictor) / predictor.Length);

            // Taking the offsets off again leaves rounding, even where the model has no columns.
            (_rows, _spread) = (rows, spread > 1e-12 * size ? spread : double.PositiveInfinity);
            _predictor = Array.ConvertAll(predictor, value => value / _spread);
            _events = rows.BaselineOf is null ? null : Array.ConvertAll(rows.All, EventsOf);
        }

        private Family Family => _rows.Family;

        private Outcomes Outcomes => _rows.Outcomes;

        public Performance Run(double level, Action<Diagnostic> warn)
        {
            _rows.CheckUnits(warn);
            var (order, jackknife) = (Family.Order(Outcomes, _rows.All), new Jackknife(_rows.Units()));
            var likelihood = Family.Likelihood(Outcomes.Take(order));
            var regression = new Recalibration(likelihood, Pick(_predictor, order));
            var (slope, metrics) = (regression.Slope(), Family.Scores(Outcomes, [], order).Metrics);
            double[] Of(int[] rows) => rows.Length == 0 || Family.LacksEvents(Outcomes.Take(rows))
                ? [.. Enumerable.Repeat(double.NaN, 3 + metrics.Length)]
                : Statistics(rows, slope);
            var (values, errors, reach) = (Of(order), jackknife.Errors(order, Of), jackknife.Reach(level));

            // Where the family fixes the variance, the intervals are those of R's glm and coxph.
            var isKnown = _rows.Clusters is null && Outcomes.HasEqualWeights && likelihood.Pearson(likelihood.NullLinks()) is null;
            Figure Coefficient(int place, Func<double> information) => isKnown && !double.IsNaN(values[place])
                ? Figure.Plain(values[place], 1 / Math.Sqrt(information()), Normal.InvCDF(0, 1, (1 + level) / 2))
                : Figure.Plain(values[place], errors[place], reach);
            Figure OfMetric(Metric metric, int place) => metric == Metric.Brier
                ? Figure.Positive(values[place], errors[place], reach)
                : Figure.Share(values[place], errors[place], reach);
            if (double.IsNaN(slope))
            {
                warn(new(Code.NotEstimable, "The calibration has no slope: the model " + (double.IsInfinity(_spread)
                    ? "gives all rows the same linear predictor."
                    : "puts these outcomes in order without fail, or its predictions do not differ among the rows that are compared.")));
            }

            CheckUnitOfTime(warn);
            return new(
                Figure.Positive(values[0], errors[0], reach), likelihood.Deviance(likelihood.NullLinks()) / Outcomes.Weights.Sum(),
                [.. metrics.Select((sum, place) => (sum.Metric, OfMetric(sum.Metric, 3 + place)))],
                Coefficient(1, () => regression.Information(slope) * _spread * _spread),
                Family.IsConditional ? null : Coefficient(2, () => InterceptInformation(likelihood, order)));
        }

        private void CheckUnitOfTime(Action<Diagnostic> warn)
        {
            var (observed, expected) = (_events?.Sum(row => row.Observed) ?? 0, _events?.Sum(row => row.Expected) ?? 0);
            if (Math.Max(observed, expected) > Math.Max(FewEvents, FarRatio * Math.Min(observed, expected)))
            {
                warn(new(Code.Extrapolation, $"Within the model's follow-up, these rows have {observed:N0} events where it expects "
                    + $"{expected:N0}. Check that their times have the unit of its training data."));
            }
        }

        private static double[] Pick(double[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);

        /// <summary>The error, the slope, the intercept, and the metrics. The slope that is given is that of all rows.</summary>
        private double[] Statistics(int[] rows, double slope)
        {
            rows = Family.Order(Outcomes, rows);
            var (scores, links) = (Family.Scores(Outcomes, [], rows), Pick(_rows.Links, rows));
            var likelihood = Family.Likelihood(scores.Outcomes);
            return
            [
                likelihood.Deviance(links) / scores.Outcomes.Weights.Sum(),
                double.IsNaN(slope) ? slope : new Recalibration(likelihood, Pick(_predictor, rows)).SlopeNear(slope) / _spread,
                _events is null
                    ? likelihood.FitIntercept([.. links])
                    : Math.Log(rows.Sum(row => _events[row].Observed) / rows.Sum(row => _events[row].Expected)),
                .. scores.Metrics.Select(sum => sum.Of(links) / sum.Weight),
            ];
        }

        private double InterceptInformation(Likelihood likelihood, int[] order)
        {
            if (_events is not null)
            {
                return _events.Sum(events => events.Observed);
            }

            var (links, deviations) = (Pick(_rows.Links, order), likelihood.NewDeviations());
            likelihood.FitIntercept(links);
            likelihood.Differentiate(links, new double[links.Length], deviations);
            return deviations.RowCurvatures.Sum();
        }

        /// <summary>The model expects nothing outside its own follow-up, so events there do not count either.</summary>
        private (double, double) EventsOf(int row)
        {
            if (_rows.BaselineOf!(row) is not { } baseline)
            {
                return default;
            }

            var (time, weight) = (Outcomes.Response[row], Outcomes.Weights[row]);
            var hazard = baseline.CumulativeHazard(time) - (Outcomes.Starts is [] ? 0 : baseline.CumulativeHazard(Outcomes.Starts[row]));
            return (
                Outcomes.Events[row] && time <= baseline.LastTime && !(time <= baseline.FirstTime) ? weight : 0,
                weight * hazard * Elementary.Exp(_rows.Links[row]));
        }
    }
}
