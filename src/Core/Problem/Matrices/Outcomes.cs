namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>What a likelihood knows of each row, beside its columns.</summary>
/// <param name="Response">A measurement, 1 or 0, a count, or a time.</param>
/// <param name="Weights">With a mean of 1 over the whole dataset.</param>
/// <param name="Offsets">Empty for none.</param>
/// <param name="Events">For each time, whether an event ended it. Empty for other responses.</param>
internal sealed record Outcomes(double[] Response, double[] Weights, double[] Offsets, bool[] Events)
{
    public int Count => Response.Length;

    /// <summary>What the weights have been multiplied by since they had that mean. It is not stored.</summary>
    public double WeightScale { get; private init; } = 1;

    public bool HasEqualWeights => Count == 0 || !Weights.AsSpan().ContainsAnyExcept(Weights[0]);

    public static Outcomes Of(IObservations observations) => new(
        observations.Response, UnitWeights(observations), observations.Offsets ?? [], observations.Events ?? []);

    /// <summary>Takes no memory, and serves to check the response and count its events.</summary>
    public static Outcomes WithoutWeights(IObservations observations) => new(observations.Response, [], [], observations.Events ?? []);

    public static double[] UnitWeights(IObservations observations) =>
        observations.Weights is { } weights && weights.Length / weights.Sum() is var scale
            ? Array.ConvertAll(weights, weight => weight * scale)
            : [.. Enumerable.Repeat(1.0, observations.RowCount)];

    public Outcomes WithWeightsScaled(double factor) =>
        this with { Weights = Array.ConvertAll(Weights, weight => weight * factor), WeightScale = WeightScale * factor };

    /// <summary>The variance of a sum of weighted residuals, over what it would be if each weight counted that many rows.</summary>
    public double DesignEffect(double[] weightedResiduals)
    {
        var claimed = weightedResiduals.Zip(Weights, (residual, weight) => residual * residual / weight).Sum();
        return claimed > 0 ? weightedResiduals.Sum(residual => residual * residual) / claimed : 1;
    }

    public Outcomes Take(int[] rows)
    {
        T[] Pick<T>(T[] values) => values.Length == 0 ? values : Array.ConvertAll(rows, row => values[row]);
        return new(Pick(Response), Pick(Weights), Pick(Offsets), Pick(Events)) { WeightScale = WeightScale };
    }
}
