using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>A model's predictions for some rows, and what happened to them.</summary>
/// <param name="Family">The model's.</param>
/// <param name="Outcomes">With weights whose mean is 1.</param>
/// <param name="Links">With the offsets.</param>
internal sealed record NewRows(Family Family, Outcomes Outcomes, double[] Links)
{
    /// <summary>Labels that are equal for rows that belong together. Null where each row stands alone.</summary>
    public int[]? Clusters { get; init; }

    /// <summary>For a model with a baseline hazard: the one that holds for a row, or null in a stratum that it lacks.</summary>
    public Func<int, BaselineHazard?>? BaselineOf { get; init; }

    public int[] All => [.. Enumerable.Range(0, Links.Length)];

    /// <summary>For each row, its independent unit, numbered from 0.</summary>
    public int[] Units()
    {
        Dictionary<int, int> numbers = [];
        return (Clusters ?? (Family.IsConditional ? Outcomes.Strata : null)) is not { } labels
            ? All
            : Array.ConvertAll(labels, label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label]);
    }

    /// <summary>Refuses what would split a matched set, and warns of rows that seem to be one subject's.</summary>
    public void CheckUnits(Action<Diagnostic> warn)
    {
        var sets = (Family.IsConditional ? All : []).GroupBy(Outcomes.StratumOf).ToList();
        if (Clusters is not null && sets.Exists(set => set.DistinctBy(row => Clusters[row]).Skip(1).Any()))
        {
            throw new InputException(Code.BadFolds, $"{UserOption.FoldBy} splits a matched set. A cluster must hold whole sets.");
        }

        if (sets.Exists(set => set.DistinctBy(row => Outcomes.Weights[row]).Skip(1).Any()))
        {
            throw new InputException(Code.BadValue, $"{UserOption.Weights} differ within a matched set, which must have one weight.");
        }

        var (starts, stops) = (Outcomes.Starts, Outcomes.Response);
        if (Clusters is null && starts is [_, ..] && starts.Min() is var origin
            && All.Count(row => row > 0 && starts[row] == stops[row - 1]) is var following
            && following > Math.Max(4, starts.Count(start => start > origin) / 4))
        {
            warn(new(Code.SubjectRows, $"{following:N0} rows start where the row before stops, so subjects seem to have several rows. "
                + $"The intervals take rows to be independent. Name the subject with {UserOption.FoldBy}."));
        }
    }

    /// <summary>They are held out too, as the fit has not seen them.</summary>
    public HeldOutPredictions AsHeldOut() => new(All, new int[Links.Length], Links, Outcomes);
}
