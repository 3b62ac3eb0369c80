using VgpencrCluster.Core.Matrices;

namespace VgpencrCluster.Core.Validation;

/// <summary>Names what separates the outcome in a fit without a penalty: each group, and for a factor the levels at fault.</summary>
internal static class Separation
{
    public static string Culprits(UnpenalisedFit fit, double[] residuals, RowBatches rows, DesignMatrix matrix, Names names)
    {
        // The row that is fitted worst is not among those whose links run off.
        var still = fit.Moves[residuals.Index().MaxBy(row => Math.Abs(row.Item)).Index];
        var runsOff = Array.ConvertAll(fit.Moves, move => Math.Abs(move - still) > UnpenalisedFit.DivergingMove);
        string Name(int group)
        {
            var (source, layout) = (matrix.SourceGroup(group), matrix.Dataset.Groups);
            return names.Levels(source) is { } levels
                && LevelsThatRunOff(rows, layout.Start(group), layout.Size(group), levels, runsOff) is [_, ..] culprits
                ? $"{names.Group(source)} (the {(culprits.Count == 1 ? "level" : "levels")} {Wording.QuoteAll(culprits)})"
                : names.Group(source);
        }

        return Wording.List(fit.Diverging.Select(Name));
    }

    /// <summary>Those whose every row does. None if that holds for all, as then another term is the cause.</summary>
    private static List<string> LevelsThatRunOff(RowBatches rows, int start, int size, IReadOnlyList<string> levels, bool[] runsOff)
    {
        var allRunOff = new bool?[levels.Count];
        foreach (var (batch, first) in rows.Pass())
        {
            for (var row = 0; row < batch.Rows; row++)
            {
                // Rows are stored less their means, so only the dummy of a row's own level is positive.
                var dummy = size - 1;
                while (dummy >= 0 && !(batch[row, start + dummy] > 0))
                {
                    dummy--;
                }

                var level = Math.Max(0, dummy + levels.Count - size);
                allRunOff[level] = (allRunOff[level] ?? true) && runsOff[first + row];
            }
        }

        return allRunOff.Contains(false) ? [.. levels.Where((_, level) => allRunOff[level] == true)] : [];
    }
}
