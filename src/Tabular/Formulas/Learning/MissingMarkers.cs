using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// Gives each term whose numbers have gaps one more column, which marks those rows. It goes at the end of the term's group, so
/// that a variable and its absence are selected together. A factor has a level for that instead.
/// </summary>
internal static class MissingMarkers
{
    public static Design AddTo(Design design)
    {
        var plain = design.TreatmentCoded;
        if (!plain.Features.Any(IsIncomplete))
        {
            return design;
        }

        var (markers, places) = (new List<Feature>(), new Dictionary<string, int>());
        int Place(List<Feature> incomplete)
        {
            var marker = Marker(incomplete);
            markers.AddRange(places.TryAdd(marker.Input.Key, markers.Count) ? [marker] : []);
            return places[marker.Input.Key];
        }

        // A second marker would let an interaction be selected for the mere absence of one of its variables.
        var alone = plain.PlacedTerms().Where(placed => placed.Term.Length == 1).Select(placed => plain.Features[placed.Term[0]])
            .Where(IsIncomplete).Select(feature => feature.Input.Key).ToHashSet();
        List<int[]> added = [.. plain.Groups.Select(group => group.Terms
            .Select(term => term.Select(feature => plain.Features[feature])
                .Where(feature => IsIncomplete(feature) && (term.Length == 1 || !alone.Contains(feature.Input.Key))).ToList())
            .Where(incomplete => incomplete.Count > 0).Select(Place).Distinct().ToArray())];
        Design Marked(Design coding) => design.With(
            [.. coding.Features, .. markers],
            [.. coding.Groups.Zip(added, (group, own) => own is [] ? group : group with
            {
                ColumnNames = [.. group.ColumnNames, .. own.Select(marker => markers[marker].Label)],
                Terms = [.. group.Terms, .. own.Select(marker => new[] { coding.Features.Count + marker })],
            })]);

        var fitted = Marked(design);
        return design.Recoding is null ? fitted : WithRecoding(fitted, Marked(plain), design, added);
    }

    private static bool IsIncomplete(Feature feature) => feature is { Filling.Rows: > 0, Basis: not FactorBasis };

    private static Feature Marker(List<Feature> incomplete)
    {
        var variables = incomplete.DistinctBy(feature => feature.Input.Key).ToList();
        var steps = variables.Select(IEnumerable<Step> (feature) => [.. feature.Input.Steps, new(Operation: Operation.IsMissing)])
            .Aggregate((earlier, next) => [.. earlier, .. next, new(Operation: Operation.Or)]);
        var label = string.Join(" | ", variables.Select(feature => $"is.na({feature.Label})"));
        return new Feature(label, new Expression(steps), PowerBasis.Linear, 0, 1) { IsMarker = true };
    }

    /// <summary>Each term moves by the markers of the groups before its own. A marker is the same column in both codings.</summary>
    private static Design WithRecoding(Design fitted, Design plain, Design unmarked, List<int[]> added)
    {
        var shifts = unmarked.PlacedTerms().ToDictionary(
            placed => placed.Start, placed => fitted.Layout.Start(placed.Group) - unmarked.Layout.Start(placed.Group));
        var moved = unmarked.Recoding!.Terms.Select(term =>
            term with { FitStart = term.FitStart + shifts[term.FitStart], Start = term.Start + shifts[term.FitStart] });
        static int End(Design design, int group) => design.Layout.Start(group) + design.Layout.Size(group);
        var own = added.SelectMany((markers, group) => Enumerable.Range(1, markers.Length)
            .Select(back => new RecodedTerm(End(fitted, group) - back, End(plain, group) - back, [new TermAxis(1)])));
        return fitted.With(fitted.Features, fitted.Groups, new Recoding(plain.Features, plain.Groups, [.. moved, .. own]));
    }
}
