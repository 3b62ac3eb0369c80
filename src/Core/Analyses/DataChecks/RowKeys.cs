using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>Hashes the sampled rows of a design, a variable at a time. A row's hashes add up to a key that only its copies share.</summary>
internal sealed class RowKeys(IObservations observations, RowSample sample)
{
    private const int ResponseColumn = -1, EventResponseColumn = -2, OffsetColumn = -3, StartColumn = -4, StratumColumn = -5;
    private const int TrialsColumn = -6;

    public ulong[] OfResponse() => Array.ConvertAll(
        sample.Rows, row => Hash(observations.Events?[row] == true ? EventResponseColumn : ResponseColumn, observations.Response[row])
            + (observations.Trials is { } trials ? Hash(TrialsColumn, trials[row]) : 0));

    /// <summary>
    /// For each variable, the rows that are not 0 in it, by their places in the sample. A group counts as one variable, since the
    /// columns of a factor or a spline say no more than one does.
    /// </summary>
    public IEnumerable<List<(int Place, ulong Hash)>> OfPredictors()
    {
        if (observations.Offsets is { } offsets)
        {
            yield return [.. sample.Rows.Select((row, place) => (place, Hash(OffsetColumn, offsets[row])))];
        }

        if (observations.Starts is { } starts)
        {
            yield return [.. sample.Rows.Select((row, place) => (place, Hash(StartColumn, starts[row])))];
        }

        if (observations.Strata is { } strata)
        {
            yield return [.. sample.Rows.Select((row, place) => (place, Hash(StratumColumn, strata[row])))];
        }

        for (var group = 0; group < observations.Groups.Count; group++)
        {
            var (start, compact) = (observations.Groups.Start(group), observations.Compact(group));
            if (compact is null || !Array.TrueForAll(compact, column => column is SparseColumn))
            {
                yield return OfGroup(group, start);
                continue;
            }

            foreach (var (index, (rows, values)) in compact.Cast<SparseColumn>().Index())
            {
                yield return [.. rows.Zip(values, (row, value) => (Place: Array.BinarySearch(sample.Rows, row), Hash(start + index, value)))
                    .Where(entry => entry.Place >= 0)];
            }
        }
    }

    /// <summary>SplitMix64's finaliser, on the value's bits and then with the column.</summary>
    private static ulong Hash(int column, double value)
    {
        static ulong Mix(ulong bits)
        {
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            return bits ^ (bits >> 31);
        }

        // Adding 0 turns -0 into 0.
        return Mix(Mix(BitConverter.DoubleToUInt64Bits(value + 0.0)) + (ulong)column);
    }

    private List<(int Place, ulong Hash)> OfGroup(int group, int start)
    {
        var (entries, place) = (new List<(int, ulong)>(), 0);
        foreach (var row in sample.Runs.SelectMany(run => observations.RowsOf(group, run.First, run.Count)))
        {
            ulong hash = 0;
            for (var column = 0; column < row.Count; column++)
            {
                hash += row[column] == 0 ? 0 : Hash(start + column, row[column]);
            }

            if (hash != 0)
            {
                entries.Add((place, hash));
            }

            place++;
        }

        return entries;
    }
}
