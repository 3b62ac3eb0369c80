using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Effects;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>The few lines that <c>infer</c> prints.</summary>
internal static class InferenceTable
{
    private const int MostRows = 15, RunnersUp = 3, MostMembers = 3;

    private static readonly string[] TestHeadings = ["group", "frequency", "p", "set"];

    public static Sentence Of(InferenceResults results)
    {
        using var output = new Printout();
        var (findings, design) = (results.Findings, results.Design);
        var dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped:N0} dropped)" : "";
        var clusters = results.Clusters is { } count ? $" in {Wording.Count(count, "cluster")}" : "";
        var family = results.Family.WordUnlessDefault is { } word
            ? $", {word} family{StrataWording.Of(results.Family, results.Findings.Data)}"
            : "";
        var eventLabel = design.Event is { } label ? $"; the event is {Wording.Quote(label)}" : "";
        output.WriteLine(
            $"{findings.Data.RowCount:N0} rows{dropped}{clusters}, {Wording.Count(design.Layout.Columns, "column")}, "
            + $"{Wording.Count(design.Groups.Count, "group")}{family}{eventLabel}");

        PrintSets(results, output);
        var (ranked, significant) = (results.Ranked.ToList(), results.Ranked.Count(findings.IsSignificant));
        output.WriteLine(
            $"{Wording.Count(results.Splits.Repeats, "split")} into halves: {significant:N0} of {Wording.Count(ranked.Count, "group")} "
            + $"{(significant == 1 ? "has" : "have")} a family-wise p of at most {results.Threshold}");
        PrintTests(results, [.. ranked.Take(significant + RunnersUp).Where(group => findings.Frequencies[group] > 0)], output);
        if (results.Kept.Any())
        {
            PrintKept(results, output);
        }

        if (results.Readable(ofKept: false) is [_, ..] coefficients)
        {
            output.WriteLine($"{output.NewLine}{results.FitOf(ofKept: false)}:");
            Print(Headings(results), coefficients.ConvertAll(entry => Cells(results, entry)), "intervals", output);
            PrintPlaces(coefficients, output);
        }

        if (results.Intervals.Pairs.Count > 0)
        {
            var pairs = results.Intervals.Pairs.Select(entry => new ColumnInterval(0, $"{entry.Pair}", entry.Interval, entry.At)).ToList();
            Print(["contrast", .. Headings(results)[1..]], pairs.ConvertAll(entry => Cells(results, entry)), "contrasts", output);
            PrintPlaces(pairs, output);
        }

        if (results.Intervals.Bands.Count > 0)
        {
            var curves = Wording.Count(results.Intervals.Bands.Count, "curve");
            output.Say($"{output.NewLine}{new TableFile("curves")} has {curves} with bands.");
        }

        return output.Text;
    }

    private static void PrintSets(InferenceResults results, Printout output)
    {
        var sets = results.Sets;
        if (!sets.Result.WereSought || !results.Ranked.Any())
        {
            return;
        }

        output.WriteLine(sets.Sets.Count == 0 ? $"No credible set reaches a probability of {results.Percent}."
            : $"{Wording.Count(sets.Sets.Count, "credible set")}, {(sets.Sets.Count > 1 ? "each " : "")}"
                + $"with a probability of {results.Percent} or more of holding a group with an effect:");
        foreach (var (index, set) in sets.Sets.Take(MostRows).Index())
        {
            var members = set.Groups.Take(MostMembers).Zip(set.Probabilities, (group, probability) =>
                $"{Format.Shortened(results.Design.Groups[group].Name)} ({SetFindings.Probability(probability)})");
            var more = set.Groups.Length > MostMembers ? $" and {set.Groups.Length - MostMembers:N0} more" : "";
            var region = sets.RegionOf(set) is [_, ..] place ? $", at {place}" : "";
            output.WriteLine(Terminal.Printable($"{index + 1,3}  {string.Join(", ", members)}{more}{region}"));
        }

        if (sets.Sets.Count > MostRows)
        {
            output.Say($"... and more in {new TableFile("sets")}");
        }

        if (sets.Unplaced is { } unplaced)
        {
            output.WriteLine(Terminal.Printable(unplaced));
        }

        output.WriteLine();
    }

    /// <summary>A p-value beside a set's number is not read as the absence of an effect.</summary>
    private static void PrintTests(InferenceResults results, List<int> groups, Printout output)
    {
        var (findings, numbers) = (results.Findings, results.Sets.Numbers);
        var isHidden = numbers.Keys.Any(group => !findings.IsSignificant(group));
        string[] Cells(int group) =>
        [
            results.Design.Groups[group].Name, $"{findings.Frequencies[group]:F2}", InferenceResults.PValue(findings.PValues[group]),
            numbers.TryGetValue(group, out var number) ? $"{number}" : "",
        ];
        var shown = isHidden ? ..^0 : ..^1;
        Print(TestHeadings[shown], groups.ConvertAll(group => Cells(group)[shown]), "significance", output);
        if (isHidden)
        {
            output.WriteLine("A group in a set may have the effect whatever its p is: it is tested beside the groups that resemble it.");
        }
    }

    /// <summary>A group of several columns has one test, so it gets a row of its own above them.</summary>
    private static void PrintKept(InferenceResults results, Printout output)
    {
        var coefficients = results.Readable(ofKept: true);
        var ofGroup = coefficients.ToLookup(entry => entry.Group);
        IEnumerable<string[]> Rows(int group)
        {
            var (name, p) = (results.Design.Groups[group].Name, InferenceResults.PValue(results.ShownPValue(group)));
            return results.Design.Layout.Size(group) == 1 && ofGroup[group].FirstOrDefault() is { } only
                ? [[.. Cells(results, only), p]]
                : [[name, "", "", "", p], .. ofGroup[group].Select(string[] (entry) => [.. Cells(results, entry, indent: "  "), ""])];
        }

        output.WriteLine($"{output.NewLine}{results.FitOf(ofKept: true)}, each with its own p:");
        Print([.. Headings(results), "p"], [.. results.Kept.SelectMany(Rows)], "intervals", output);
        PrintPlaces(coefficients, output);
    }

    private static string[] Headings(InferenceResults results) =>
        ["column", results.Family.Words.Ratio ?? "estimate", $"{results.Percent} lower", "upper"];

    private static string[] Cells(InferenceResults results, ColumnInterval entry, string indent = "")
    {
        static string Number(double value) =>
            double.IsNaN(value) ? "NA" : double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : $"{value:G4}";

        var shown = results.Shown(entry.Interval);
        return [indent + entry.Column, Number(shown.Estimate), Number(shown.Lower), Number(shown.Upper)];
    }

    private static void PrintPlaces(List<ColumnInterval> coefficients, TextWriter output)
    {
        foreach (var place in coefficients.Take(MostRows).Where(entry => entry.At.Length > 0).GroupBy(entry => entry.At))
        {
            var columns = Wording.List(place.Select(entry => entry.Column));
            output.WriteLine(Terminal.Printable($"The effect of {columns} stands beside interactions, and is given {place.Key}."));
        }
    }

    private static void Print(string[] headings, List<string[]> rows, string table, Printout output)
    {
        if (rows.Count > 0)
        {
            output.WriteTable([headings, .. rows.Take(MostRows)]);
        }

        if (rows.Count > MostRows)
        {
            output.Say($"... and more in {new TableFile(table)}");
        }
    }
}
