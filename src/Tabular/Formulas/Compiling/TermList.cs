namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Distinct terms in order, and the algebra of R's formula operators on them.</summary>
internal sealed class TermList
{
    private readonly List<Term> _terms = [];
    private readonly Dictionary<string, int> _places = [];

    public TermList(IEnumerable<Term> terms) => Add(terms);

    public IReadOnlyList<Term> Terms => _terms;

    /// <summary>A term that is there already keeps its place, and gains what the new one says of keeping and grouping.</summary>
    public void Add(IEnumerable<Term> terms)
    {
        foreach (var term in terms)
        {
            var key = term.Key;
            if (_places.TryAdd(key, _terms.Count))
            {
                _terms.Add(term);
                RefuseTooMany(_terms.Count);
            }
            else
            {
                _terms[_places[key]] = Merge(_terms[_places[key]], term);
            }
        }
    }

    /// <summary>
    /// A bare column takes along what '.' or cols() made of it. What was typed in keep() or group() stays where
    /// the removal has something of a wildcard to take, as in keep(x) + . - x and keep(x) + ns(.) - x.
    /// </summary>
    public TermList Without(TermList removed)
    {
        var columns = removed._terms.Select(term => term.Predictors is [var only] ? only.BareColumn : null)
            .OfType<string>().ToHashSet();
        var matched = _terms.SelectMany(term => term.WildcardColumns).ToHashSet();
        bool IsSpared(Term term) =>
            term.IsSingledOut && (term.HasWildcard || (term.Predictors is [{ BareColumn: { } column }] && matched.Contains(column)));
        bool IsNamed(Term term) =>
            removed._places.TryGetValue(term.Key, out var place) && (removed._terms[place].IsSingledOut || !IsSpared(term));

        return new TermList(_terms.Where(term => !IsNamed(term) && !term.WildcardColumns.Any(columns.Contains)));
    }

    public bool Contains(Term term) => _places.ContainsKey(term.Key);

    /// <summary>a %in% b: each term times all that is in the other list.</summary>
    public TermList Within(TermList outer) => Interact(outer.Product());

    /// <summary>The terms of R's a/b.</summary>
    public TermList Nest(TermList inner) =>
        new([.. _terms, .. Product().Interact(inner)._terms.Select(term => term with { IsNested = true })]);

    /// <summary>The terms of R's a:b.</summary>
    public TermList Interact(TermList other)
    {
        RefuseTooMany((double)_terms.Count * other._terms.Count);
        return new TermList(
            _terms.SelectMany(left => other._terms.Select(right => left.SharesGroupWith(right) ? left : left.Times(right))));
    }

    /// <summary>The terms of R's a*b.</summary>
    public TermList Cross(TermList other) => ByDegree([.. _terms, .. other._terms, .. Interact(other)._terms]);

    /// <summary>(a + b + c)^order</summary>
    public TermList Power(int order)
    {
        order = Math.Min(order, _terms.Count);
        double total = 0, subsets = 1;
        for (var size = 1; size <= order && double.IsFinite(total); size++)
        {
            total += subsets *= (_terms.Count - size + 1.0) / size;
        }

        RefuseTooMany(Math.Round(total));
        var all = new List<Term>(_terms);
        var latest = _terms.Select((term, place) => (Product: term, Places: new[] { place })).ToList();
        for (var size = 2; size <= order; size++)
        {
            latest = [.. latest.SelectMany(chosen => Enumerable.Range(chosen.Places[^1] + 1, _terms.Count - chosen.Places[^1] - 1)
                .Where(next => !chosen.Places.Any(place => _terms[place].SharesGroupWith(_terms[next])))
                .Select(next => (chosen.Product.Times(_terms[next]), (int[])[.. chosen.Places, next])))];
            all.AddRange(latest.Select(chosen => chosen.Product));
        }

        return ByDegree(all);
    }

    public static void RefuseTooMany(double count)
    {
        if (count > FormulaLimits.Terms)
        {
            throw new InputException(Code.TooLarge,
                $"The formula expands to {(count < 1e15 ? $"at least {count:N0}" : "more than 10^15")} terms, and the limit is "
                + $"{FormulaLimits.Terms:N0}. Use fewer columns in its interactions, or a lower power.");
        }
    }

    private TermList Product() =>
        new([_terms.Aggregate((product, term) => product.Times(term) with { Group = product.SharesGroupWith(term) ? term.Group : null })]);

    private static TermList ByDegree(List<Term> terms) => new(terms.OrderBy(term => term.Predictors.Count));

    private static Term Merge(Term first, Term second)
    {
        bool isFirstNamed = first is { Group: not null, IsGroupInherited: false };
        bool isSecondNamed = second is { Group: not null, IsGroupInherited: false };
        if (isFirstNamed && isSecondNamed && first.Group != second.Group)
        {
            throw new InputException(Code.BadGroups,
                $"The formula puts {first.Name} in two groups, {Wording.QuoteAll([first.Group!, second.Group!])}. "
                + $"Groups can overlap only in the file of {UserOption.Groups}.");
        }

        return (isSecondNamed ? second : first) with
        {
            IsKept = first.IsKept || second.IsKept,
            WildcardColumns = [.. first.WildcardColumns.Intersect(second.WildcardColumns)],
            HasWildcard = first.HasWildcard || second.HasWildcard,
            IsSingledOut = first.IsSingledOut || second.IsSingledOut,
        };
    }
}
