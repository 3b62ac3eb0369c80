using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>The response of the rows in use, checked against its family.</summary>
/// <param name="Values">Measurements, 1 and 0, counts or times.</param>
/// <param name="Events">For times, whether an event ended each.</param>
/// <param name="Event">The label of the class or status that counts as the event.</param>
internal sealed record ResponseValues(double[] Values, bool[]? Events = null, string? Event = null)
{
    /// <summary>For times, those after which the rows are at risk, where the response has them.</summary>
    public double[]? Starts { get; init; }

    /// <summary>Where the values are shares of successes: of how many trials.</summary>
    public double[]? Trials { get; init; }

    /// <summary><paramref name="values"/> has a place for each row, and becomes <see cref="Values"/>.</summary>
    public static ResponseValues Learn(
        ResponseRequest response, RowSelection rows, FrameOptions options, double[] values, Action<Diagnostic> warn,
        int[]? strata = null)
    {
        var (shape, events, label) = (options.Family.Shape, (bool[]?)null, (string?)null);
        if (shape == ResponseShape.TwoClasses && response.Failures is null)
        {
            (var isEvent, label) = EventCoding.Learn(response.Value, rows, options, warn);
            Array.ConvertAll(isEvent, has => has ? 1.0 : 0).CopyTo(values, 0);
        }
        else
        {
            InputValues.Learn(response.Value.Label, response.Value.Input, rows, values);
        }

        if (shape == ResponseShape.TimeAndStatus)
        {
            (events, label) = response.Status is { } status
                ? EventCoding.Learn(status, rows, options, warn)
                : ([.. values.Select(_ => true)], (string?)null);
        }

        double[]? starts = null;
        if (response.Start is { } start)
        {
            InputValues.Learn(start.Label, start.Input, rows, starts = new double[rows.Count]);
        }

        var names = new ResponseNames(
            response.Label, response.Value.Label, row => rows.Table.Locate(rows.TableRow(row)), $"name it with {UserOption.Na}",
            $"{rows.Table.Source} has no events: {response.Status?.Label} is {Wording.Quote(label ?? "")} in none of the "
                + $"{rows.Count:N0} rows in use");
        var trials = response.Failures is { } failures ? TrialCounts.Of(failures, values, rows, warn) : null;
        options.Family.Admit(
            new(values, [], [], events ?? []) { Starts = starts ?? [], Strata = strata ?? [], Trials = trials ?? [] }, names, warn);
        return new ResponseValues(values, events, label) { Starts = starts, Trials = trials };
    }
}
