using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>The features that each term multiplies. <see cref="Marginality"/> decides on each factor's first level.</summary>
/// <param name="features">The learned features. Those with a dummy for every level are added to it.</param>
/// <param name="featuresOfPredictor">By each predictor's order.</param>
internal sealed class TermCoding(List<Feature> features, Dictionary<int, int[]> featuresOfPredictor)
{
    private readonly Dictionary<int, int> _fullFeatures = [];
    private readonly Dictionary<(Term Term, int Predictor), int[]> _recoded = [];

    public IEnumerable<int> FeaturesOf(Term term) =>
        term.Predictors.SelectMany(part => _recoded.GetValueOrDefault((term, part.Order)) ?? featuresOfPredictor[part.Order]);

    /// <summary>One for each of the term's features.</summary>
    public TermPart[] PartsOf(Term term) =>
    [
        .. term.Predictors.SelectMany(predictor => featuresOfPredictor[predictor.Order], (predictor, feature) =>
            features[feature].Basis is FactorBasis || IsFactor(predictor)
                ? new TermPart(feature, IsFactor: true, LacksFirst: !_recoded.ContainsKey((term, predictor.Order)))
                : new TermPart(feature, IsFactor: false, LacksFirst: false)),
    ];

    public List<Remark> Decide(IReadOnlyList<Term> terms)
    {
        // A text column and its factor() are one variable.
        var variables = featuresOfPredictor.GroupBy(entry => string.Join(' ', entry.Value), entry => entry.Key)
            .SelectMany(same => same, (same, order) => (order, First: same.First())).ToDictionary();
        var factors = terms.SelectMany(term => term.Predictors).Where(IsFactor).Select(predictor => variables[predictor.Order]).ToHashSet();
        var marginality = new Lazy<Marginality>(() => new Marginality(
            [.. terms.Select(term => term.Predictors.Select(predictor => variables[predictor.Order]).Distinct().ToArray())],
            factors.Contains));
        var remarks = new List<Remark>();
        foreach (var (index, term) in terms.Index().Where(entry => entry.Item.Predictors.Count > 1))
        {
            if (term.IsNested && !term.Predictors.Any(IsFactor))
            {
                remarks.Add(new Remark(Code.NestedTerms,
                    "Between terms, a/b means a + a:b, so these are products", term.Name, "For a ratio, write I(a / b)."));
            }

            foreach (var factor in term.Predictors.Where(IsFactor))
            {
                var margin = marginality.Value.Of(index, variables[factor.Order]);
                if (margin == Marginality.Margin.Absent)
                {
                    _recoded[(term, factor.Order)] = [Full(featuresOfPredictor[factor.Order][0])];
                }
                else if (margin == Marginality.Margin.Presumed)
                {
                    var rest = string.Join(':', term.Predictors.Where(other => other != factor).Select(other => other.Name));
                    remarks.Add(new Remark(Code.MissingMargin,
                        "As in R, an effect is held at 0 for a factor's first level, though no other term stands in for it",
                        $"{rest} in {term.Name}", "Add it as a term of its own."));
                }
            }
        }

        return remarks;
    }

    private bool IsFactor(Predictor predictor) => featuresOfPredictor[predictor.Order] is [var only]
        && (features[only].Basis is FactorBasis || (predictor.Features[0].IsLogical && features[only].Least < features[only].Greatest));

    private int Full(int index)
    {
        if (_fullFeatures.TryAdd(index, features.Count))
        {
            var feature = features[index];
            string[] logical = [Cell.False, Cell.True];
            features.Add(feature.Basis is FactorBasis factor
                ? feature with { Basis = new FactorBasis(factor.Levels, hasFirst: true) }
                : new Feature(
                    feature.Label, new Expression([new Step(Match: new LevelMatch(Category.Choice.OfLogical(feature.Input), logical))]),
                    new FactorBasis(logical, hasFirst: true), 0, 0)
                {
                    Filling = feature.Filling is { Means: [var share] } ? new([1 - share, share], Rows: 0) : null,
                });
        }

        return _fullFeatures[index];
    }
}
