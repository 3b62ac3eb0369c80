namespace VgpencrCluster.Core.Matrices;

/// <summary>What a likelihood knows of each row, beside its columns.</summary>
/// <param name="Response">A measurement, 1 or 0, a count, or a time.</param>
/// <param name="Weights">With a mean of 1 over the whole dataset.</param>
/// <param name="Offsets">Empty for none.</param>
/// <param name="Events">For each time, whether an event ended it. Empty for other responses.</param>
internal sealed record Outcomes(double[] Response, double[] Weights, double[] Offsets, bool[] Events)
{
    public int Count => Response.Length;

    public static Outcomes Of(IObservations observations) => new(
        observations.Response, UnitWeights(observations), observations.Offsets ?? [], observations.Events ?? []);

    public static double[] UnitWeights(IObservations observations) =>
        observations.Weights is { } weights && weights.Length / weights.Sum() is var scale
            ? Array.ConvertAll(weights, weight => weight * scale)
            : [.. Enumerable.Repeat(1.0, observations.RowCount)];

    public Outcomes Take(int[] rows)
    {
        T[] Pick<T>(T[] values) => values.Length == 0 ? values : Array.ConvertAll(rows, row => values[row]);
        return new(Pick(Response), Pick(Weights), Pick(Offsets), Pick(Events));
    }
}
