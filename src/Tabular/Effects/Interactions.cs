using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>
/// Which features of a treatment-coded design's products can be centred without changing what the formula spans, and what a term's
/// coefficients then mean.
/// </summary>
internal sealed class Interactions
{
    private readonly Design _design;
    private readonly HashSet<string> _terms;
    private readonly Dictionary<int[], int[]> _centred = [];

    /// <summary>The products that read each of the data's columns, with their groups.</summary>
    private readonly ILookup<string, (int Group, int[] Term)> _products;

    public Interactions(Design treatmentCoded)
    {
        _design = treatmentCoded;
        var all = _design.Groups.SelectMany((group, number) => group.Terms.Select(term => (Group: number, Term: term))).ToList();
        var products = all.FindAll(entry => entry.Term.Length > 1 || IsWrittenProduct(_design.Features[entry.Term[0]]));
        _products = products.SelectMany(entry => ColumnsOf(entry.Term), (entry, column) => (entry, column))
            .ToLookup(pair => pair.column, pair => pair.entry);
        _terms = products.Count == 0 ? [] : [.. all.Select(entry => Key(entry.Term))];
        foreach (var (_, term) in products.Where(entry => entry.Term.Length > 1))
        {
            _centred[term] = FindCentred(term);
        }
    }

    /// <summary>Each feature that is centred in some product.</summary>
    public IEnumerable<int> CentredFeatures => _centred.Values.SelectMany(features => features).Distinct();

    public bool IsCentred(int[] term, int feature) => _centred.TryGetValue(term, out var features) && features.Contains(feature);

    /// <summary>Where a term's effect is taken, in words. Empty where it is the same everywhere.</summary>
    /// <param name="term">One of the design's.</param>
    /// <param name="isFitted">Whether a group is in the fit.</param>
    /// <param name="fitted">The design with its products centred.</param>
    public string Describe(int[] term, Func<int, bool> isFitted, Design fitted)
    {
        var (columns, variables) = (ColumnsOf(term).ToHashSet(), term.Select(Variable).ToHashSet());
        List<Feature> centred = [];
        List<string> zeros = [];
        foreach (var (group, product) in _products[columns.FirstOrDefault() ?? ""])
        {
            // Empty cells can leave a product nothing to fit, and still limit where its margins' effects are known.
            var twin = fitted.Groups[group].Terms[_design.Groups[group].Terms.Index().First(entry => entry.Item == product).Index];
            if (!isFitted(group) && twin.Any(feature => fitted.Features[feature].Centre is null))
            {
                continue;
            }

            var others = product.Where(feature => !variables.Contains(Variable(feature))).ToList();
            if (others.Count == product.Length - term.Length && others.Exists(feature => IsCentred(product, feature)))
            {
                centred.AddRange(others.Where(feature => IsCentred(product, feature)).Select(feature =>
                    _design.Features[feature] with { Centre = fitted.Features[twin[Array.IndexOf(product, feature)]].Centre }));
            }
            else if (columns.IsProperSubsetOf(ColumnsOf(product)))
            {
                zeros.Add(string.Join(':', product.Select(feature => _design.Features[feature].Label)));
            }
        }

        var labels = centred.Where(feature => feature.Centre is null)
            .ToLookup(feature => feature.Basis is PowerBasis { Width: 1 }, feature => feature.Label);
        static string? Phrase(IEnumerable<string> names, string one, string several) =>
            names.Distinct().ToList() is [_, ..] all ? (all.Count == 1 ? one : several).Replace("{}", Wording.List(all)) : null;

        return string.Join("; ", ((string?[])
        [
            Phrase(labels[true], "at the mean of {}", "at the means of {}"),
            Phrase(labels[false], "averaged over {}", "averaged over {}"),
            .. centred.Select(feature => feature.Centre).Distinct(),
            Phrase(zeros, "only where {} is 0", "only where {} are 0"),
        ]).OfType<string>());
    }

    /// <summary>Such as I(a * b), which the formula does not know for an interaction.</summary>
    private static bool IsWrittenProduct(Feature feature) =>
        feature.Input.Steps is [.., { Operation: Operation.Multiply }] && feature.Input.Columns.Skip(1).Any();

    /// <summary>Centring adds the product without any set of its centred features, so each of those must be a term already.</summary>
    private int[] FindCentred(int[] term)
    {
        List<int> centred = [];
        List<int[]> margins = [term];
        foreach (var feature in term.Where(CanBeCentred))
        {
            var lower = margins.ConvertAll(margin => Array.FindAll(margin, other => other != feature));
            if (lower.TrueForAll(margin => margin.Length == 0 || _terms.Contains(Key(margin))))
            {
                centred.Add(feature);
                margins.AddRange(lower);
            }
        }

        return [.. centred];
    }

    private bool CanBeCentred(int feature) => _design.Features[feature] is { IsVarying: false, Basis: not FactorBasis { HasFirst: true } };

    private IEnumerable<string> ColumnsOf(int[] term) => term.SelectMany(feature => _design.Features[feature].Input.Columns).Distinct();

    private string Key(int[] term) => string.Join('\0', term.Select(Variable).Order(StringComparer.Ordinal));

    /// <summary>The same for a factor or a logical with and without a dummy for its first level.</summary>
    private string Variable(int feature) => _design.Features[feature] switch
    {
        { Basis: PowerBasis { Width: 1 } or FactorBasis { Levels: [Cell.False, Cell.True] }, Label: var label } => "column " + label,
        { Basis: FactorBasis, Input: var input } => "factor " + input.Key,
        _ => $"basis {feature}",
    };
}
