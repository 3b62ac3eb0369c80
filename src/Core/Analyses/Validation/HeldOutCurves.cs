namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>A survival curve, which is 1 before its first step.</summary>
/// <param name="Steps">At each time with an event, the share that is left.</param>
/// <param name="LastTime">The end of follow-up.</param>
internal sealed record SurvivalCurve(IReadOnlyList<(double Time, double Survival)> Steps, double LastTime);

/// <summary>Summaries of held-out predictions, with the rows' weights. A row is a place in those predictions.</summary>
internal static class HeldOutCurves
{
    /// <summary>From (0, 0) to (1, 1), with a point for each distinct prediction.</summary>
    public static List<(double FalseRate, double TrueRate)> Roc(this HeldOutPredictions heldOut)
    {
        var (order, links, outcomes) = (Sorted(heldOut.Links), heldOut.Links, heldOut.Outcomes.Response);
        List<(double Others, double Events)> sums = [(0, 0)];
        double others = 0, events = 0;
        for (var place = order.Length - 1; place >= 0; place--)
        {
            var (row, weight) = (order[place], heldOut.Outcomes.WeightOfTrials(order[place]));
            (others, events) = (others + (weight * (1 - outcomes[row])), events + (weight * outcomes[row]));
            if (place == 0 || links[order[place - 1]] != links[row])
            {
                sums.Add((others, events));
            }
        }

        return sums.ConvertAll(sum => (sum.Others / others, sum.Events / events));
    }

    /// <summary>The rows in so many equal parts, from the lowest prediction up. Equal ones stay together, so there may be fewer.</summary>
    public static List<int[]> Quantiles(this HeldOutPredictions heldOut, int count)
    {
        var (order, links, parts) = (Sorted(heldOut.Links), heldOut.Links, new List<int[]>());
        for (int part = 1, start = 0; part <= count; part++)
        {
            var end = (int)((long)part * order.Length / count);
            while (end > start && end < order.Length && links[order[end]] == links[order[end - 1]])
            {
                end++;
            }

            if (end > start)
            {
                parts.Add(order[start..end]);
                start = end;
            }
        }

        return parts;
    }

    public static double Mean(this HeldOutPredictions heldOut, int[] rows, Func<int, double> value) =>
        rows.Sum(row => heldOut.Outcomes.WeightOfTrials(row) * value(row)) / rows.Sum(heldOut.Outcomes.WeightOfTrials);

    public static SurvivalCurve KaplanMeier(this HeldOutPredictions heldOut, int[] rows)
    {
        var outcomes = heldOut.Outcomes.Take(rows);
        var ((times, weights, _, events), starts) = (outcomes, outcomes.Starts);
        var (byStart, waiting) = (Sorted(starts), starts.Length);
        var (order, hazards) = (Sorted(times), new List<(double Time, double Hazard)>());

        // From the last time back, so that a risk set without start times is a sum and not a difference.
        double atRisk = 0, failed = 0;
        for (var place = order.Length - 1; place >= 0; place--)
        {
            var row = order[place];
            (atRisk, failed) = (atRisk + weights[row], failed + (events[row] ? weights[row] : 0));
            if (failed > 0 && (place == 0 || times[order[place - 1]] != times[row]))
            {
                for (; waiting > 0 && starts[byStart[waiting - 1]] >= times[row]; waiting--)
                {
                    atRisk -= weights[byStart[waiting - 1]];
                }

                hazards.Add((times[row], Math.Min(1, failed / atRisk)));
                failed = 0;
            }
        }

        hazards.Reverse();
        var survival = 1.0;
        return new(hazards.ConvertAll(step => (step.Time, survival *= 1 - step.Hazard)), times[order[^1]]);
    }

    private static int[] Sorted(double[] values)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort([.. values], order);
        return order;
    }
}
