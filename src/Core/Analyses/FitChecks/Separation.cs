using System.Runtime.Serialization;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>A group whose coefficients have no finite estimate.</summary>
/// <param name="Group">As the dataset numbers it.</param>
/// <param name="Dummies">If it is a factor, the levels whose every row runs off: each as its dummy's place, or −1 for none.</param>
[DataContract]
internal sealed record SeparatingGroup([property: DataMember(Order = 0)] int Group, [property: DataMember(Order = 1)] int[] Dummies);

/// <summary>Finds what separates the outcome in a fit without a penalty.</summary>
internal static class Separation
{
    public static SeparatingGroup[] Of(UnpenalisedFit fit, double[] residuals, RowBatches rows, DesignMatrix matrix)
    {
        // The row that is fitted worst is not among those whose links run off.
        var (still, layout) = (fit.Moves[residuals.Index().MaxBy(row => Math.Abs(row.Item)).Index], matrix.Dataset.Groups);
        var allRunOff = Array.ConvertAll(fit.Diverging, _ => new SortedDictionary<int, bool>());
        foreach (var (batch, first) in fit.Diverging is [] ? [] : rows.Pass())
        {
            for (var row = 0; row < batch.Rows; row++)
            {
                foreach (var (group, levels) in fit.Diverging.Zip(allRunOff))
                {
                    // Rows are stored less their means, so only the dummy of a row's own level is positive.
                    var dummy = layout.Size(group) - 1;
                    while (dummy >= 0 && !(batch[row, layout.Start(group) + dummy] > 0))
                    {
                        dummy--;
                    }

                    var runsOff = Math.Abs(fit.Moves[first + row] - still) > UnpenalisedFit.DivergingMove;
                    levels[dummy] = runsOff && levels.GetValueOrDefault(dummy, true);
                }
            }
        }

        // If all levels run off, then another term is the cause.
        return [.. fit.Diverging.Zip(allRunOff, (group, levels) => new SeparatingGroup(
            matrix.SourceGroup(group), [.. levels.Keys.Where(dummy => levels[dummy] && levels.ContainsValue(false))]))];
    }
}
