using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Who is at risk when, for rows in <see cref="CoxLikelihood.Order"/>. The times with events are numbered as the rows meet them:
/// stratum by stratum, and the latest first. A row is at risk after its start, and up to and including its own time.
/// </summary>
internal sealed class RiskSets
{
    public RiskSets(Outcomes outcomes, Ties ties)
    {
        (Outcomes, Strata) = (outcomes, [.. outcomes.StratumRuns()]);
        Ties = [.. CoxLikelihood.Blocks(outcomes).Where(block => outcomes.Events[block.Start])];
        (Outlived, EventWeights, Shares) = (new (int, int)[outcomes.Count], new double[outcomes.Count], new double[outcomes.Count]);
        foreach (var (start, end) in Ties)
        {
            var weight = new ArraySegment<double>(outcomes.Weights, start, end - start).Average();
            for (var row = start; row < end; row++)
            {
                (EventWeights[row], Shares[row]) = (weight, ties == Core.Ties.Efron ? (double)(end - row) / (end - start) : 1);
            }
        }

        var (negated, next, last) = (Array.ConvertAll(Ties, tie => -outcomes.Response[tie.Start]), 0, 0);
        foreach (var (start, end) in Strata)
        {
            while (last < Ties.Length && Ties[last].Start < end)
            {
                last++;
            }

            for (var row = start; row < end; row++)
            {
                next += next < last && Ties[next].Start == row ? 1 : 0;
                var found = outcomes.Starts is [] ? last : Array.BinarySearch(negated, next, last - next, -outcomes.Starts[row]);
                Outlived[row] = (next, found < 0 ? ~found : found);
            }
        }

        Ranges = new TimeRanges(Outlived, Ties.Length);
    }

    public Outcomes Outcomes { get; }

    /// <summary>The rows of each stratum.</summary>
    public (int Start, int End)[] Strata { get; }

    /// <summary>For each time, the rows that have their events then.</summary>
    public (int Start, int End)[] Ties { get; }

    /// <summary>For each row, the times at which it is at risk and has no event. An event's own time is the one before the first.</summary>
    public (int First, int End)[] Outlived { get; }

    /// <summary>Of <see cref="Outlived"/>.</summary>
    public TimeRanges Ranges { get; }

    /// <summary>For an event, the mean weight of those at its time; else 0.</summary>
    public double[] EventWeights { get; }

    /// <summary>For an event, the share of its time's events' risk that its denominator has.</summary>
    public double[] Shares { get; }

    /// <summary>For each time, the sum over the rows that outlive it, and that over its events.</summary>
    public void Sum(double[] ofRows, double[] outliving, double[] failing)
    {
        Ranges.SumRows(ofRows, outliving);
        for (var time = 0; time < Ties.Length; time++)
        {
            failing[time] = 0;
            for (var row = Ties[time].Start; row < Ties[time].End; row++)
            {
                failing[time] += ofRows[row];
            }
        }
    }

    /// <summary>For each row, the sum of one value of each time that it outlives, and of another of the time of its event.</summary>
    public void Collect(double[] outliving, double[] failing, double[] ofRows)
    {
        Ranges.SumTimes(outliving, ofRows);
        for (var time = 0; time < Ties.Length; time++)
        {
            for (var row = Ties[time].Start; row < Ties[time].End; row++)
            {
                ofRows[row] += failing[time];
            }
        }
    }
}
