using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>Held-out predictions against what was observed, as each family's users look at them.</summary>
internal sealed class HeldOutPlots(Family family, HeldOutPredictions heldOut, string response, Func<int, int> fileRow)
{
    private const int MostDots = 600, WorstDots = 50, WorstRows = 5, MostPoints = 200, Bins = 10;

    /// <summary>A ROC curve whose area is further than this from the AUC shows how the folds differ, and not how the model ranks.</summary>
    private const double LargestGap = 0.1;

    private double[] Observed => heldOut.Outcomes.Response;

    public static Html Of(JobResults results)
    {
        // Odds that are relative within a set give no curve across sets.
        if (results.Family.IsConditional || results.Analysis.HeldOut is not { } heldOut
            || !Array.TrueForAll(heldOut.Links, double.IsFinite))
        {
            return Html.Empty;
        }

        var plots = new HeldOutPlots(results.Family, heldOut, results.Design.ResponseName, results.FileRow);
        var body = plots.ByFamily(
            () => plots.Classes(WithinFolds(results, Metric.Auc)),
            () => WithinFolds(results, Metric.Concordance) is null ? NoPairs("survival curves by risk") : plots.Survival());
        Html repeat = results.Analysis.Validation!.Options.Repeats > 1 ? $", in the first repeat" : Html.Empty;
        Html sample = heldOut.Rows.Length < results.Analysis.Data.RowCount
            ? $" These are a random sample of {heldOut.Rows.Length} rows; <code>--save-predictions</code> takes them all."
            : Html.Empty;
        var note = Layout.Note($"Each row is predicted by the fit that left it out{repeat}.{sample}");
        return $"<div id=\"held-out\"><h3>Held-out predictions</h3>{note}{body}</div>";
    }

    /// <summary>Where all predictions come from one fit, so that any two rows can be ranked.</summary>
    public Html OfOneModel() =>
        ByFamily(() => Layout.Columns(Roc(heldOut.Roc(), $"The ROC curve; the dashed line is chance."), Calibration()), Survival);

    private Html ByFamily(Func<Html> classes, Func<Html> survival) => family.Kind switch
    {
        ResponseFamily.Binomial => classes(),
        ResponseFamily.Cox => survival(),
        _ => Scatter(),
    };

    private static Html NoPairs(string plot) =>
        $"<p>No fold holds a pair of rows to rank, so the report has no {plot}: across folds, a row is predicted by a fit that lacks its "
        + $"own outcome, which tilts the ranking against it. Fewer and larger folds give such pairs.</p>";

    /// <summary>In the repeat that is drawn; null where none of its folds holds a pair.</summary>
    private static double? WithinFolds(JobResults results, Metric metric) =>
        results.Analysis.Validation!.Metrics.FirstOrDefault(curve => curve.Metric == metric) is { } found
        && results.RepeatValues(found)[0] is var value && double.IsFinite(value) ? value : null;

    /// <summary>Bounded, as a wild row's count would overflow an axis.</summary>
    private double Predicted(int row) => Math.Min(1e100, family.InverseLink(heldOut.Links[row]));

    private Html Scatter()
    {
        // The root gives counts about the same spread at any mean.
        var isCount = family.Kind == ResponseFamily.Poisson;
        DataPoint Place(double predicted, double seen) => isCount ? new(Math.Sqrt(predicted), Math.Sqrt(seen)) : new(predicted, seen);
        var points = Observed.Select((observed, row) => Place(Predicted(row), observed)).ToArray();
        int[] worst = [.. Enumerable.Range(0, points.Length).OrderBy(row => -Math.Abs(points[row].Y - points[row].X)).Take(WorstDots)];
        var (least, greatest) = (points.Min(point => Math.Min(point.X, point.Y)), points.Max(point => Math.Max(point.X, point.Y)));
        var scale = isCount ? " (square-root scale)" : "";
        var chart = new Chart(Scales.Linear("predicted" + scale, least, greatest), Scales.Linear("observed" + scale, least, greatest));
        chart.Line([new(least, least), new(greatest, greatest)], Palette.Grey, 1.2, LineStyle.Dash);
        chart.Dots(Scales.Thinned(points.Length, MostDots).Union(worst).Select(row => points[row]), Palette.Faint, 2.2);
        Html means = Html.Empty;
        if (isCount)
        {
            chart.X.LabelFormatter = chart.Y.LabelFormatter = root => Scales.Label(root * root);
            var bins = heldOut.Quantiles(Bins).ConvertAll(rows => Place(heldOut.Mean(rows, Predicted), Rate(rows)));
            chart.Line(bins, Palette.Ink, 1.5);
            chart.Dots(bins, Palette.Ink, 2.6);
            means = $" The dark line joins the means of up to {Bins} groups by prediction.";
        }

        Html thinning = points.Length > MostDots ? $" Shown are {MostDots} rows, and the {WorstDots} farthest from the line." : Html.Empty;
        var figure = Layout.Figure(
            chart.ToSvg("Observed against held-out predicted values", height: 320),
            $"A good fit scatters evenly about the dashed line.{means}{thinning}");
        var rows = worst.Take(WorstRows).Select(string[] (row) =>
            [$"{fileRow(heldOut.Rows[row])}", Format.Number(Observed[row], 4), Format.Number(Predicted(row), 4)]);
        var note = Layout.Note($"The rows farthest from the line, numbered as in the data file without its header. "
            + $"The values are those of {Html.Name(response)}.");
        return Layout.Columns(figure, $"{Layout.Table([["row", "observed", "predicted"], .. rows])}{note}");
    }

    private double Rate(int[] rows) => heldOut.Mean(rows, row => Observed[row]);

    private Html Classes(double? withinFolds)
    {
        var curve = heldOut.Roc();
        var area = curve.Zip(curve.Skip(1), (from, to) => (to.FalseRate - from.FalseRate) * (from.TrueRate + to.TrueRate) / 2).Sum();
        if (withinFolds is not { } auc)
        {
            // Where the tilt outweighs the signal, the calibration curve would slope downwards too.
            return area > 0.5 ? Layout.Columns(NoPairs("ROC curve"), Calibration()) : NoPairs("ROC or calibration curve");
        }

        Html roc = Math.Abs(area - auc) <= LargestGap
            ? Roc(curve, $"The ROC curve of all folds together; the dashed line is chance. The AUC above compares rows within each fold, "
                + $"so it differs a little from the area here.")
            : $"<p>The report has no ROC curve. That of all folds together would have the area {area:0.00}, where the AUC within the "
                + $"folds is {auc:0.00}, so it would mostly show how the folds differ.</p>";
        return Layout.Columns(roc, Calibration());
    }

    private static Html Roc(List<(double FalseRate, double TrueRate)> curve, Html caption)
    {
        // By the way along the curve, as a rare class makes few but long steps.
        var points = curve.DistinctBy(point => Math.Ceiling(MostPoints * (point.FalseRate + point.TrueRate)))
            .Select(point => new DataPoint(point.FalseRate, point.TrueRate)).Append(new(1, 1));
        var chart = UnitSquare("false positive rate", "true positive rate", 1);
        chart.Line(points, Palette.Blue);
        return Layout.Figure(chart.ToSvg("The ROC curve of the held-out predictions", height: 320), caption);
    }

    private Html Calibration()
    {
        var bins = heldOut.Quantiles(Bins)
            .ConvertAll(rows => (At: new DataPoint(heldOut.Mean(rows, Predicted), Rate(rows)), Interval: Wilson(rows)));
        var chart = UnitSquare("predicted probability", "observed share", bins.Max(bin => Math.Max(bin.At.X, bin.Interval.High)));
        foreach (var (at, (low, high)) in bins)
        {
            chart.Line([new(at.X, low), new(at.X, high)], Palette.Faint);
        }

        chart.Line(bins.Select(bin => bin.At), Palette.Blue, 1.2);
        chart.Dots(bins.Select(bin => bin.At), Palette.Blue);
        var units = heldOut.Outcomes.Trials is [] ? "rows" : "trials, which are too narrow where the counts are overdispersed";
        return Layout.Figure(
            chart.ToSvg("The calibration curve of the held-out predictions", height: 320),
            $"Calibration, in {Wording.Count(bins.Count, "group")} by prediction, with 95% intervals for independent {units}. "
            + $"Probabilities that can be taken at their word lie on the dashed line.");
    }

    /// <summary>With Kish's effective number of rows.</summary>
    private (double Low, double High) Wilson(int[] rows)
    {
        const double Z = 1.96;
        var (weights, rate) = (heldOut.Outcomes.Weights, Rate(rows));
        var count = rows.Sum(heldOut.Outcomes.WeightOfTrials) / heldOut.Mean(rows, row => weights[row]);
        var (centre, half) = ((rate * count) + (Z * Z / 2), Z * Math.Sqrt((count * rate * (1 - rate)) + (Z * Z / 4)));
        return ((centre - half) / (count + (Z * Z)), (centre + half) / (count + (Z * Z)));
    }

    private static Chart UnitSquare(string x, string y, double top)
    {
        var chart = new Chart(Scales.Linear(x, 0, top, 0.02), Scales.Linear(y, 0, top, 0.02));
        chart.Line([new(0, 0), new(top, top)], Palette.Grey, 1.2, LineStyle.Dash);
        return chart;
    }

    private Html Survival()
    {
        var groups = heldOut.Quantiles(3);
        string[] names = groups.Count switch { 1 => ["all rows"], 2 => ["lower", "higher"], _ => ["low", "middle", "high"] };
        var (origin, rows) = (heldOut.Outcomes.Starts.DefaultIfEmpty().Min(), new List<Html>());
        var chart = new Chart(Scales.Linear("time", origin, Observed.Max(), 0.01), Scales.Linear("survival", 0, 1));
        foreach (var (place, group) in groups.Index())
        {
            var (curve, colour) = (heldOut.KaplanMeier(group), Palette.Line(place == groups.Count - 1 ? 1 : 2 * place));
            List<DataPoint> line = [new(origin, 1)];
            foreach (var (time, survival) in Scales.Thinned(curve.Steps.Count, MostPoints).Select(step => curve.Steps[step]))
            {
                line.AddRange([new(time, line[^1].Y), new(time, survival)]);
            }

            chart.Line([.. line, new(curve.LastTime, line[^1].Y)], colour);
            var median = curve.Steps.Where(step => step.Survival <= 0.5 + 1e-12).Select(step => Format.Number(step.Time)).FirstOrDefault();
            rows.Add($"<tr><td>{Palette.Swatch(colour)}{names[place]}</td><td>{group.Length}</td>"
                + $"<td>{group.Count(row => heldOut.Outcomes.Events[row])}</td><td>{median ?? "not reached"}</td></tr>");
        }

        var figure = Layout.Figure(
            chart.ToSvg("Kaplan-Meier curves by held-out risk group", height: 320),
            $"Kaplan-Meier curves by held-out risk. The further apart they lie, the better the model tells risks apart.");
        Html pooled = heldOut.Outcomes.Strata is [] ? Html.Empty : $" The curves pool the strata, whereas C compares rows within each.";
        var note = Layout.Note($"The groups are thirds of the rows, except that equal predictions stay together. "
            + $"A curve's right end rests on few rows.{pooled}");
        return Layout.Columns(figure, $"{Layout.Table($"<th>risk</th><th>rows</th><th>events</th><th>median time</th>", rows)}{note}");
    }
}
