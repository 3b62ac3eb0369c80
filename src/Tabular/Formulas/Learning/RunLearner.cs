using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Completes a design that was learned for the first column of each of the <see cref="ColumnRuns"/>.</summary>
internal sealed class RunLearner(ColumnRuns runs, RowSelection rows)
{
    /// <summary>By the first column of their run.</summary>
    private readonly Dictionary<string, Feature[]> _learned = [];

    /// <summary>The design that the formula would have given, had it been compiled for every column.</summary>
    public Design Complete(Design design)
    {
        var (features, groups, fitColumns) = Complete(design.Features, design.Groups);
        if (design.Recoding is not { } recoding)
        {
            return design.With(features, groups);
        }

        var (codedFeatures, codedGroups, columns) = Complete(recoding.Features, recoding.Groups);
        var followers = recoding.Terms.SelectMany(term => Enumerable.Range(1, columns[term.Start + 1] - columns[term.Start] - 1)
            .Select(offset => term with { FitStart = fitColumns[term.FitStart] + offset, Start = columns[term.Start] + offset }));
        var terms = recoding.Terms.Select(term => term with { FitStart = fitColumns[term.FitStart], Start = columns[term.Start] });
        return design.With(features, groups, new Recoding(codedFeatures, codedGroups, [.. terms, .. followers]));
    }

    /// <summary>Also gives the new place of each of the old design columns, and of their end.</summary>
    private (List<Feature> Features, List<DesignGroup> Groups, List<int> Columns) Complete(
        IReadOnlyList<Feature> oldFeatures, IReadOnlyList<DesignGroup> oldGroups)
    {
        var (features, places) = (new List<Feature>(oldFeatures.Count + runs.FollowerCount), new List<int>());
        foreach (var feature in oldFeatures)
        {
            places.Add(features.Count);
            features.Add(feature);
            features.AddRange(Followers(feature));
        }

        var (groups, columns) = (new List<DesignGroup>(), new List<int> { 0 });
        foreach (var group in oldGroups)
        {
            var (names, terms, start) = (new List<string>(), new List<int[]>(), 0);
            foreach (var term in group.Terms)
            {
                var width = term.Aggregate(1, (product, feature) => product * oldFeatures[feature].Basis.Width);
                var followers = runs.FollowersOf(oldFeatures[term[0]].Input.BareColumn);
                names.AddRange(group.ColumnNames.Skip(start).Take(width).Concat(followers));
                terms.Add(Array.ConvertAll(term, feature => places[feature]));
                terms.AddRange(Enumerable.Range(places[term[0]] + 1, followers.Count).Select(feature => new[] { feature }));
                columns.AddRange(Enumerable.Range(columns[^1] + 1, width));
                (columns[^1], start) = (columns[^1] + followers.Count, start + width);
            }

            // A column that is a group of its own gives each of its followers one too.
            groups.AddRange(terms.Count > 1 && group.Terms.Count == 1 && group.Name == names[0]
                ? names.Select((name, index) => group with { Name = name, ColumnNames = [name], Terms = [terms[index]] })
                : [group with { ColumnNames = names, Terms = terms }]);
        }

        return (features, groups, columns);
    }

    private Feature[] Followers(Feature first) => runs.FollowersOf(first.Input.BareColumn) is [_, ..] names
        ? _learned.GetValueOrDefault(first.Input.BareColumn!) ?? (_learned[first.Input.BareColumn!] = [.. names.Select(Learn)])
        : [];

    private Feature Learn(string name)
    {
        var feature = FeatureLearner.OfAttached(name, Expression.Of(name), rows);
        return Math.Max(-feature.Least, feature.Greatest) > FormulaLimits.Magnitude ? throw DesignLearner.TooLarge(name) : feature;
    }
}
