using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;

namespace VgpencrCluster.Tabular.Models;

/// <summary>
/// Pools the far values of the plain columns that only a background weights. Among thousands of columns some always have one, so they
/// count only once they move a prediction by more than half of the spread that all plain columns give it.
/// </summary>
internal sealed class BackgroundReach
{
    private readonly Dictionary<Feature, double> _slopes = new(ReferenceEqualityComparer.Instance);
    private readonly List<Remark> _remarks = [];
    private readonly double[] _squares;
    private readonly double _variance;

    public BackgroundReach(Model model, int rowCount)
    {
        var (design, others) = (model.Design, new List<Feature>());
        _squares = new double[rowCount];
        foreach (var (group, term, start) in model.Background is null ? [] : design.PlacedTerms())
        {
            var (feature, slope) = (design.Features[term[0]], model.Coefficients[start]);
            var isPlain = term.Length == 1 && feature.Basis is PowerBasis { Width: 1 };
            _variance += isPlain ? Math.Pow(slope * (feature.Spread?.Deviation ?? ((feature.Greatest - feature.Least) / 4)), 2) : 0;
            _slopes[feature] = _slopes.GetValueOrDefault(feature) + slope;
            others.AddRange(isPlain && !model.IsSelected(group) ? [] : term.Select(index => design.Features[index]));
        }

        others.ForEach(feature => _slopes.Remove(feature));
    }

    /// <summary>Those that it took, if they matter.</summary>
    public IEnumerable<Remark> Remarks => Array.Exists(_squares, square => square > _variance / 4) ? _remarks : [];

    /// <summary>Takes the remark about a feature's values, if the feature is one of its own.</summary>
    public bool TryPool(Feature feature, double[] x, Remark remark)
    {
        if (!_slopes.TryGetValue(feature, out var slope))
        {
            return false;
        }

        for (var row = 0; row < x.Length; row++)
        {
            var shift = slope * Math.Max(0, Math.Max(feature.Least - x[row], x[row] - feature.Greatest));
            _squares[row] += shift * shift;
        }

        _remarks.Add(remark);
        return true;
    }
}
