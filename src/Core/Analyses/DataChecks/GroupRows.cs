using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>Passes over the columns of one group, in bounded memory.</summary>
internal static class GroupRows
{
    private const int BlockValues = 1 << 13;

    /// <summary>Each row's values last only until the next row is asked for.</summary>
    public static IEnumerable<ArraySegment<double>> RowsOf(this IObservations observations, int group, int firstRow, int rowCount)
    {
        var size = observations.Groups.Size(group);
        var most = Math.Clamp(BlockValues / size, 1, rowCount);
        var block = new double[most * size];
        for (var done = 0; done < rowCount; done += most)
        {
            var count = Math.Min(most, rowCount - done);
            observations.FillGroup(group, firstRow + done, count, block, size);
            for (var row = 0; row < count; row++)
            {
                yield return new(block, row * size, size);
            }
        }
    }

    /// <summary>For each row, which of the group's dummies is 1, counted from 1, or 0 for none. Null unless it is one factor.</summary>
    public static int[]? LevelsOf(this IObservations observations, int group)
    {
        var levels = new List<int>();
        foreach (var row in observations.RowsOf(group, 0, observations.RowCount))
        {
            var place = row.AsSpan().IndexOfAnyExcept(0);
            if (place >= 0 && (row[place] != 1 || row.AsSpan(place + 1).ContainsAnyExcept(0)))
            {
                return null;
            }

            levels.Add(place + 1);
        }

        return [.. levels];
    }
}
