namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>What a likelihood knows of each row, beside its columns.</summary>
/// <param name="Response">A measurement, 1 or 0, a count, or a time.</param>
/// <param name="Weights">With a mean of 1 over the whole dataset.</param>
/// <param name="Offsets">Empty for none.</param>
/// <param name="Events">For each time, whether an event ended it. Empty for other responses.</param>
internal sealed record Outcomes(double[] Response, double[] Weights, double[] Offsets, bool[] Events)
{
    public int Count => Response.Length;

    /// <summary>For each time, the one after which its row is at risk. Empty where all are at risk from the beginning.</summary>
    public double[] Starts { get; init; } = [];

    /// <summary>For each row, its stratum or matched set, from 0. Empty for none.</summary>
    public int[] Strata { get; init; } = [];

    /// <summary>Where the response is a share of successes: of how many trials. Empty for other responses.</summary>
    public double[] Trials { get; init; } = [];

    /// <summary>What the weights have been multiplied by since they had that mean. It is not stored.</summary>
    public double WeightScale { get; private init; } = 1;

    public bool HasStrataOrStarts => Strata.Length > 0 || Starts.Length > 0;

    /// <summary>Among the <see cref="Trials"/>, without weights.</summary>
    public double Successes => Response.Zip(Trials, (share, trials) => share * trials).Sum();

    public bool HasEqualWeights => Count == 0 || !Weights.AsSpan().ContainsAnyExcept(Weights[0]);

    public static Outcomes Of(IObservations observations) =>
        WithoutWeights(observations) with { Weights = UnitWeights(observations), Offsets = observations.Offsets ?? [] };

    /// <summary>Takes no memory, and serves to check the response and count its events.</summary>
    public static Outcomes WithoutWeights(IObservations observations) => new(observations.Response, [], [], observations.Events ?? [])
    {
        Starts = observations.Starts ?? [],
        Strata = observations.Strata ?? [],
        Trials = observations.Trials ?? [],
    };

    public static double[] UnitWeights(IObservations observations) =>
        observations.Weights is { } weights && weights.Length / weights.Sum() is var scale
            ? Array.ConvertAll(weights, weight => weight * scale)
            : [.. Enumerable.Repeat(1.0, observations.RowCount)];

    /// <summary>A row's weight, once for each of its trials.</summary>
    public double WeightOfTrials(int row) => Trials.Length == 0 ? Weights[row] : Weights[row] * Trials[row];

    /// <summary>Each row of trials as two: first all their successes, and then all their failures. Some have no weight.</summary>
    public Outcomes AsSingleTrials()
    {
        int[] rows = [.. Enumerable.Range(0, Count)];
        return Take([.. rows, .. rows]) with
        {
            Response = [.. rows.Select(_ => 1.0), .. new double[Count]],
            Weights =
            [
                .. rows.Select(row => WeightOfTrials(row) * Response[row]),
                .. rows.Select(row => WeightOfTrials(row) * (1 - Response[row])),
            ],
            Trials = [],
        };
    }

    public int StratumOf(int row) => Strata.Length == 0 ? 0 : Strata[row];

    /// <summary>Of rows that come stratum by stratum: where each stratum starts and ends.</summary>
    public IEnumerable<(int Start, int End)> StratumRuns()
    {
        for (int start = 0, end; start < Count; start = end)
        {
            end = Strata.Length > 0 && Strata.AsSpan(start).IndexOfAnyExcept(Strata[start]) is >= 0 and var size ? start + size : Count;
            yield return (start, end);
        }
    }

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
        return new(Pick(Response), Pick(Weights), Pick(Offsets), Pick(Events))
        {
            WeightScale = WeightScale,
            Starts = Pick(Starts),
            Strata = Pick(Strata),
            Trials = Pick(Trials),
        };
    }
}
