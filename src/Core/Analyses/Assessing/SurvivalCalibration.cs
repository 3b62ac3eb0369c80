using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>The predicted and the observed survival of some rows at one time.</summary>
/// <param name="Time">In the response's units.</param>
/// <param name="Group">From 1 for the lowest predicted risk; 0 for all rows.</param>
/// <param name="Rows">Their number.</param>
/// <param name="Predicted">Their mean.</param>
/// <param name="Observed">Kaplan and Meier's estimate. NaN where all were censored earlier.</param>
internal sealed record SurvivalPoint(double Time, int Group, int Rows, double Predicted, Figure Observed);

/// <summary>Compares a Cox model's survival with Kaplan-Meier estimates, in groups by predicted risk.</summary>
internal static class SurvivalCalibration
{
    private const int MostGroups = 10, EventsForGroup = 40;

    public static List<SurvivalPoint> Of(NewRows rows, double[] times, double level, Action<Diagnostic> warn)
    {
        rows = times is [] ? rows : FollowedThroughout(rows);
        var (outcomes, units, points) = (rows.Outcomes, rows.Units(), new List<SurvivalPoint>());
        var tolerance = TiedTimes.Tolerance(outcomes.Response);
        foreach (var time in times)
        {
            var predicted = Array.ConvertAll(rows.All, row => rows.BaselineOf!(row)!.Survival(time, rows.Links[row]));
            var byRisk = rows.AsHeldOut() with { Links = Array.ConvertAll(predicted, survival => -survival) };
            var events = rows.All.Count(row => outcomes.Events[row] && outcomes.Response[row] <= time + tolerance);
            var groups = byRisk.Quantiles(Math.Clamp(events / EventsForGroup, 2, MostGroups)).Prepend(rows.All);
            points.AddRange(groups.Select((group, number) => new SurvivalPoint(
                time, number, group.Length, byRisk.Mean(group, row => predicted[row]),
                Observed(rows, units, group, (time - tolerance, time + tolerance), level))));
        }

        if (points.Where(point => double.IsNaN(point.Observed.Value)).Select(point => point.Time).Distinct().ToList() is [_, ..] late)
        {
            warn(new(Code.BeyondFollowUp,
                $"At {Wording.List(late.Select(time => FormattableString.Invariant($"{time}")))}, the follow-up of the new rows has ended "
                + $"in some groups or in all, so their observed survival is NA. The longest is {outcomes.Response.Max()}."));
        }

        return points;
    }

    /// <summary>Those that have a baseline. A predicted survival is that of a row at risk from the model's first time on.</summary>
    private static NewRows FollowedThroughout(NewRows rows)
    {
        var (known, starts) = (Array.FindAll(rows.All, row => rows.BaselineOf!(row) is not null), rows.Outcomes.Starts);
        if (known is [] || (starts is [_, ..] && known.Any(row => starts[row] > rows.BaselineOf!(row)!.FirstTime)))
        {
            throw new InputException("Survival at given times cannot be compared: " + (known is []
                ? "the model has no baseline hazard for any of these rows' strata. C and the calibration's slope need none."
                : "some rows start later than the model's follow-up does, so no Kaplan-Meier curve matches their predictions. "
                    + "The calibration's slope and intercept allow for start times."));
        }

        return new(rows.Family, rows.Outcomes.Take(known), Array.ConvertAll(known, row => rows.Links[row]))
        {
            Clusters = rows.Clusters is { } labels ? Array.ConvertAll(known, row => labels[row]) : null,
            BaselineOf = place => rows.BaselineOf!(known[place]),
        };
    }

    /// <summary>The error is the infinitesimal jackknife's, which is Greenwood's for independent rows of equal weight.</summary>
    private static Figure Observed(NewRows rows, int[] units, int[] group, (double From, double To) time, double level)
    {
        var (ends, weights, events) = (rows.Outcomes.Response, rows.Outcomes.Weights, rows.Outcomes.Events);
        List<int[]> ties = [.. group.GroupBy(row => ends[row]).OrderBy(tied => tied.Key).Select(tied => tied.ToArray())];
        var (atRisk, influences) = (new double[ties.Count + 1], new double[units.Length]);
        for (var place = ties.Count - 1; place >= 0; place--)
        {
            atRisk[place] = atRisk[place + 1] + ties[place].Sum(row => weights[row]);
        }

        double survival = 1, exposure = 0;
        foreach (var (place, tied) in ties.Index())
        {
            var failed = ends[tied[0]] <= time.To ? tied.Sum(row => events[row] ? weights[row] : 0) : 0;
            var left = atRisk[place] - failed;
            (survival, exposure) = (survival * left / atRisk[place], exposure + (failed > 0 ? failed / atRisk[place] / left : 0));
            foreach (var row in tied)
            {
                influences[units[row]] += weights[row] * (exposure - (failed > 0 && events[row] ? 1 / left : 0));
            }
        }

        var error = survival * Math.Sqrt(influences.Sum(influence => influence * influence));
        return survival > 0 && ends[ties[^1][0]] < time.From
            ? Figure.Plain(double.NaN, double.NaN, 0)
            : Figure.Share(survival, error, Normal.InvCDF(0, 1, (1 + level) / 2));
    }
}
