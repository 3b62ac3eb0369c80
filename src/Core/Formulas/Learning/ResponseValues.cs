using VgpencrCluster.Core.Formulas.Expansion;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>The response of the rows in use, checked against its family.</summary>
/// <param name="Values">Measurements, 1 and 0, counts or times.</param>
/// <param name="Events">For times, whether an event ended each.</param>
/// <param name="Event">The label of the class or status that counts as the event.</param>
internal sealed record ResponseValues(double[] Values, bool[]? Events = null, string? Event = null)
{
    /// <summary><paramref name="values"/> has a place for each row, and becomes <see cref="Values"/>.</summary>
    public static ResponseValues Learn(
        ResponseRequest response, RowSelection rows, FrameOptions options, double[] values, Action<Diagnostic> warn)
    {
        if (options.Family == ResponseFamily.Binomial)
        {
            var (events, label) = EventCoding.Learn(response.Value, rows, options, warn);
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = events[row] ? 1 : 0;
            }

            RefuseConstant(response, values);
            return new ResponseValues(values, Event: label);
        }

        InputValues.Learn(response.Value.Label, response.Value.Input, rows, values);
        if (options.Family == ResponseFamily.Cox)
        {
            return Survival(response, rows, options, values, warn);
        }

        if (options.Family == ResponseFamily.Poisson)
        {
            CheckCounts(response.Value, rows, values, warn);
        }

        RefuseConstant(response, values);
        if (options.Family == ResponseFamily.Gaussian && Array.TrueForAll(values, value => value is 0 or 1))
        {
            warn(new(Code.BinaryResponse, $"The response {response.Label} is always 0 or 1, but is fitted as a measurement. "
                + $"For probabilities and odds ratios, give {UserOption.Family} binomial."));
        }

        return new ResponseValues(values);
    }

    private static ResponseValues Survival(
        ResponseRequest response, RowSelection rows, FrameOptions options, double[] times, Action<Diagnostic> warn)
    {
        RefuseNegative("time", response.Value, rows, times);
        TiedTimes.Join(times);
        var (events, label) = response.Status is { } status
            ? EventCoding.Learn(status, rows, options, warn)
            : ([.. times.Select(_ => true)], (string?)null);
        if (!events.Contains(true))
        {
            throw new InputException(Code.NothingToFit,
                $"{rows.Table.Source} has no events: {response.Status!.Label} is {Wording.Quote(label!)} in none of the "
                + $"{rows.Count:N0} rows in use, so every time is censored.");
        }

        if (!events.Contains(false))
        {
            RefuseConstant(response, times);
        }

        return new ResponseValues(times, events, label);
    }

    private static void CheckCounts(FeatureRequest request, RowSelection rows, double[] counts, Action<Diagnostic> warn)
    {
        RefuseNegative("count", request, rows, counts);
        if (Array.FindIndex(counts, count => !double.IsInteger(count)) is >= 0 and var row)
        {
            warn(new(Code.FractionalCounts,
                $"{rows.Table.Locate(rows.TableRow(row))}: the count {request.Label} is {Cell.Format(counts[row])}, and is not a whole "
                + $"number in {Wording.Count(counts.Count(count => !double.IsInteger(count)), "row")}. "
                + "For a rate, make the count the response and add offset(log(exposure))."));
        }
    }

    private static void RefuseNegative(string noun, FeatureRequest request, RowSelection rows, double[] values)
    {
        if (Array.FindIndex(values, value => value < 0) is >= 0 and var row)
        {
            throw new InputException(Code.BadResponse,
                $"{rows.Table.Locate(rows.TableRow(row))}: {request.Label} is {Cell.Format(values[row])}, "
                + $"but a {noun} cannot be negative. Correct it, or if it stands for a missing value, name it with {UserOption.Na}.");
        }
    }

    private static void RefuseConstant(ResponseRequest response, double[] values)
    {
        if (!values.AsSpan().ContainsAnyExcept(values[0]))
        {
            throw new InputException(Code.NothingToFit,
                $"The response {response.Label} is constant over all {values.Length:N0} rows in use, so there is nothing to predict.");
        }
    }
}
