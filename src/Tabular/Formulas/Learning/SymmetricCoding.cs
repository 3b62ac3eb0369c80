using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// A coding that spans what <see cref="TermCoding"/> does, but treats a factor's levels alike. In an interaction the dummies
/// are centred, since plain ones would sum to the margin and let a false interaction stand in for a main effect.
/// </summary>
internal sealed class SymmetricCoding
{
    /// <summary>
    /// A level with fewer rows may be absent from a training set. Its centred dummy would then be a faint copy of the margin, which
    /// scaling turns into a huge coefficient. So its share counts as 0.
    /// </summary>
    private const int FewestCentredRows = 10;

    private readonly List<Feature> _features;
    private readonly TermCoding _treatment;
    private readonly Func<Feature, double[]> _countLevels;
    private readonly Dictionary<(int Feature, bool IsCentred, bool HasFirst), int> _variants = [];
    private readonly Dictionary<int, double[]> _shares = [];
    private readonly Dictionary<Term, int[]> _recoded = [];

    /// <param name="features">The learned features. Those in the new coding are added to it.</param>
    /// <param name="treatment">With its decisions made.</param>
    /// <param name="countLevels">Over the rows in use.</param>
    /// <param name="written">The terms in the formula's order, which decides their margins.</param>
    /// <param name="groups">The same terms in the order of the design's columns.</param>
    public SymmetricCoding(
        List<Feature> features, TermCoding treatment, Func<Feature, double[]> countLevels, List<Term> written, List<TermGroup> groups)
    {
        var terms = groups.SelectMany(group => group.Terms).ToList();
        var order = written.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        (_features, _treatment, _countLevels) = (features, treatment, countLevels);
        var (search, axes) = (new MarginSearch(), new TermAxis[terms.Count][]);
        var ranked = terms.Select((term, index) => (Index: index, Parts: treatment.PartsOf(term)))
            .OrderBy(entry => entry.Parts.Length).ThenBy(entry => order[terms[entry.Index]]).ToList();
        foreach (var (place, (index, parts)) in ranked.Index())
        {
            axes[index] = Recode(terms[index], parts, search.Add(place, parts));
        }

        var (placed, fitStart, start) = (new RecodedTerm[terms.Count], 0, 0);
        foreach (var (index, term) in terms.Index())
        {
            placed[index] = new RecodedTerm(fitStart, start, axes[index]);
            (fitStart, start) = (fitStart + Width(FeaturesOf(term)), start + Width(treatment.FeaturesOf(term)));
        }

        Terms = ranked.ConvertAll(entry => placed[entry.Index]);
    }

    /// <summary>As <see cref="Recoding.Terms"/>.</summary>
    public IReadOnlyList<RecodedTerm> Terms { get; }

    /// <summary>Whether any column differs from treatment coding.</summary>
    public bool Differs => _recoded.Count > 0;

    public List<Remark> Remarks { get; } = [];

    public IEnumerable<int> FeaturesOf(Term term) => _recoded.GetValueOrDefault(term) ?? _treatment.FeaturesOf(term);

    private int Width(IEnumerable<int> features) => features.Aggregate(1, (width, feature) => width * _features[feature].Basis.Width);

    private TermAxis[] Recode(Term term, TermPart[] parts, MarginHost?[]? hosts)
    {
        int[] features = [.. _treatment.FeaturesOf(term)];
        var axes = Array.ConvertAll(features, feature => new TermAxis(_features[feature].Basis.Width));
        if (hosts is null)
        {
            Remarks.Add(new Remark(Code.FirstLevelMatters,
                "Not even the adaptive prior can treat all levels alike where a term holds the first at 0 and no other term stands in",
                term.Name, "Add the term without its factor, or for vc(g, t) write g / bs(t, df=7)."));
            return axes;
        }

        foreach (var index in Enumerable.Range(0, parts.Length).Where(index => parts[index].LacksFirst))
        {
            // A second dummy of two would only mirror the first. A kept term's prior is flat, so its span alone matters.
            var (feature, levels, isCentred) = (features[index], axes[index].Size + 1, parts.Length > 1);
            var hasFirst = levels > 2 && !term.IsKept;
            axes[index] = new TermAxis(levels, hosts[index], hasFirst, isCentred ? Shares(feature) : null);
            if (isCentred || hasFirst)
            {
                features[index] = Variant(feature, isCentred, hasFirst);
                _recoded[term] = features;
            }
        }

        return axes;
    }

    private int Variant(int index, bool isCentred, bool hasFirst)
    {
        if (_variants.TryAdd((index, isCentred, hasFirst), _features.Count))
        {
            var (feature, shares) = (_features[index], isCentred ? Shares(index) : null);
            _features.Add(feature.Basis is FactorBasis factor
                ? feature with { Basis = new FactorBasis(factor.Levels, hasFirst) { Shares = shares } }
                : feature with { Input = new([.. feature.Input.Steps, new(Number: shares![1]), new(Operation: Operation.Subtract)]) });
        }

        return _variants[(index, isCentred, hasFirst)];
    }

    private double[] Shares(int index)
    {
        if (!_shares.TryGetValue(index, out var shares))
        {
            var counts = _countLevels(_features[index]);
            counts = counts.Max() < FewestCentredRows ? counts : Array.ConvertAll(counts, count => count < FewestCentredRows ? 0 : count);
            var rows = counts.Sum();
            _shares[index] = shares = Array.ConvertAll(counts, count => count / rows);
        }

        return shares;
    }
}
