using VgpencrCluster.Coordinator.Results;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <param name="Index">In the design.</param>
/// <param name="Name">As the formula has it.</param>
/// <param name="IsKept">Whether the formula forces it into every model.</param>
/// <param name="IsSelected">Whether it is in the model; false where there is none.</param>
/// <param name="Frequency">Over the folds' fits; 0 without cross-validation.</param>
/// <param name="Norm">In the model, or at the path's end where there is none.</param>
/// <param name="EntryStep">The first step of the path that has it, from 0; the path's length if none does.</param>
internal sealed record RankedGroup(int Index, string Name, bool IsKept, bool IsSelected, double Frequency, double Norm, int EntryStep);

/// <summary>The one order in which the page lists groups: by the evidence that the run has for them.</summary>
internal static class GroupRanking
{
    public static List<RankedGroup> Of(JobResults results)
    {
        var (analysis, layout) = (results.Analysis, results.Analysis.Data.Groups);
        var entries = Enumerable.Repeat(analysis.Path.Length, layout.Count).ToArray();
        for (var step = analysis.Path.Length - 1; step >= 0; step--)
        {
            foreach (var group in analysis.SelectedGroups(analysis.Path[step]))
            {
                entries[group] = step;
            }
        }

        var groups = new List<RankedGroup>(layout.Count);
        foreach (var (index, entry) in entries.Index())
        {
            var isSelected = analysis.Model is { } model && layout.IsSelected(model.Coefficients, index);
            var frequency = analysis.Validation?.Frequencies[index] ?? 0;
            var norm = analysis.Norm(analysis.Model ?? analysis.Path[^1], index);
            groups.Add(
                new RankedGroup(index, results.Design.Groups[index].Name, layout.IsKept(index), isSelected, frequency, norm, entry));
        }

        groups.Sort((one, other) =>
            one.Frequency != other.Frequency ? other.Frequency.CompareTo(one.Frequency)
            : analysis.Model is not null && one.Norm != other.Norm ? other.Norm.CompareTo(one.Norm)
            : one.EntryStep != other.EntryStep ? one.EntryStep.CompareTo(other.EntryStep)
            : one.Index.CompareTo(other.Index));
        return groups;
    }
}
