using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Core.Estimation.Sets;
using VgpencrCluster.Tabular.Attachments;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>The credible sets in the report: each one's groups with their probabilities, and for genotypes their places.</summary>
internal static class SetsSection
{
    private const int MostSets = 60, MostNames = 8, MostSegments = 60;

    /// <summary>A chromosome with a smaller share of the genome has no room for its name.</summary>
    private const double LeastNamedShare = 0.015;

    public static Html Of(SetFindings findings, string percent)
    {
        Html unplaced = findings.Unplaced is { } words ? $"<p>{words}</p>" : Html.Empty;
        if (findings.Sets.Count == 0)
        {
            return findings.Result.WereSought && findings.Design.Layout.Droppable.Any()
                ? Layout.Section("sets", "Credible sets", $"<p>No set reaches a probability of {percent}.</p>{unplaced}")
                : Html.Empty;
        }

        var hasPlaces = findings.Members.Any(member => findings.PlacesOf(member.Group).Count > 0);
        Html Row(GroupSet set, int index)
        {
            var names = set.Groups.Zip(set.Probabilities).Take(MostNames).Select(Html (member) =>
                $"{Html.Name(findings.Design.Groups[member.First].Name)}&nbsp;{SetFindings.Probability(member.Second)}");
            Html more = set.Groups.Length > MostNames ? $" and {set.Groups.Length - MostNames} more" : Html.Empty;
            Html region = hasPlaces ? $"<br><small><bdi>{findings.RegionOf(set)}</bdi></small>" : Html.Empty;
            var segments = set.Probabilities.Take(MostSegments).Append(set.Probabilities.Skip(MostSegments).Sum()).Where(share => share > 0)
                .Select(Html (share) => $"<i style=\"width:{100 * share:0.##}%;background:{Palette.Css(Palette.Line(index))}\"></i>");
            return $"<tr><td>{index + 1}</td><td class=\"members\">{Html.Join(names, ", ")}{more}{region}</td>"
                + $"<td class=\"shares\"><span>{Html.Join(segments)}</span></td></tr>";
        }

        var table = Layout.Table(
            $"<th>set</th><th class=\"members\">groups, and the probability of each</th><th class=\"shares\">shares</th>",
            findings.Sets.Take(MostSets).Select(Row));
        Html background = findings.Result.BackgroundFreedom >= 1
            ? $" They allow for a background of about {findings.Result.BackgroundFreedom:N0} small effects, which get no sets."
            : Html.Empty;
        Html rest = findings.Sets.Count > MostSets ? $" These are {MostSets} of {findings.Sets.Count}." : Html.Empty;
        var note = Layout.Note($"""
            With a probability of {percent} or more, a set holds a group that has an effect. The data cannot say which of them it is, and
            a cause that was not measured is in no set.{background}{rest} <code>sets.csv</code> has every group.
            """);
        var genome = hasPlaces ? AlongGenome(findings, findings.Genome!) : Html.Empty;
        return Layout.Section("sets", "Credible sets", $"{genome}{table}{unplaced}{note}");
    }

    private static Html AlongGenome(SetFindings findings, GenomeMap genome)
    {
        const double Top = 1.14, Bottom = -0.14;
        var chart = new Chart(Scales.Linear(null, 0, genome.Length, margin: 0.005), Scales.Linear("probability", Bottom, Top, margin: 0));
        chart.X.IsAxisVisible = false;
        foreach (var (index, (name, start, end)) in genome.Chromosomes.Index())
        {
            if (index % 2 == 0)
            {
                chart.Area([new(start, 0), new(end, 0), new(end, 1), new(start, 1)], Palette.Grid);
            }

            if (end - start >= LeastNamedShare * genome.Length)
            {
                chart.Label(new((start + end) / 2, -0.02), name[..Math.Min(name.Length, 6)], Palette.Text, HorizontalAlignment.Center, 0);
            }
        }

        // Neighbouring sets share a label, as theirs would cover each other.
        var labels = new List<(DataPoint Top, int[] Sets)>();
        foreach (var set in findings.Members.Where(member => member.Set <= MostSets).GroupBy(member => member.Set))
        {
            List<DataPoint> points = [.. set.SelectMany(
                member => findings.PlacesOf(member.Group).Take(1), (member, place) => new DataPoint(place.Offset, member.Probability))];
            chart.Dots(points, Palette.Line(set.Key - 1), radius: 3.5);
            if (points is [var first, ..])
            {
                var near = labels.FindIndex(label => Math.Abs(label.Top.X - first.X) < LeastNamedShare * genome.Length);
                if (near < 0)
                {
                    labels.Add((first, [set.Key]));
                }
                else
                {
                    labels[near] = (first.Y > labels[near].Top.Y ? first : labels[near].Top, [.. labels[near].Sets, set.Key]);
                }
            }
        }

        foreach (var (top, sets) in labels)
        {
            var colour = sets is [var only] ? Palette.Line(only - 1) : Palette.Text;
            chart.Label(top, string.Join(", ", sets), colour, HorizontalAlignment.Center, lines: -1.3);
        }

        var plot = chart.ToSvg("The groups of each credible set along the genome, with their probabilities", height: 240, width: 980);
        return Layout.Figure(
            $"<div class=\"genome\">{plot}</div>",
            $"Along the genome, chromosome by chromosome. Each dot is a group, and each number a set.");
    }
}
