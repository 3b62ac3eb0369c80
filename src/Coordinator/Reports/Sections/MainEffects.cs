using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>What the dataset's moments tell of a variable that is a term by itself.</summary>
internal sealed class MainEffects(JobResults results)
{
    private Dictionary<(string Label, Basis Basis), int> Starts => field ??= FindStarts();

    private ILookup<string, FactorBasis> Factors =>
        field ??= Starts.Keys.Where(key => key.Basis is FactorBasis).ToLookup(key => key.Label, key => (FactorBasis)key.Basis);

    /// <summary>The term's average over the rows.</summary>
    public double Mean(FittedTerm term) =>
        term.Coefficients.Select((value, column) => value * results.Analysis.Data.Means[Start(term.Features[0]) + column]).Sum();

    /// <summary>Of each of a feature's columns, in any coding of a factor; null if it is no term by itself.</summary>
    public double[]? Means(Feature feature)
    {
        double[] MeansOf(Basis basis) => results.Analysis.Data.Means.AsSpan(Starts[(feature.Label, basis)], basis.Width).ToArray();
        if (feature.Basis is not FactorBasis factor)
        {
            return Start(feature) < 0 ? null : MeansOf(feature.Basis);
        }

        var fitted = Factors[feature.Label].FirstOrDefault(other => other.Levels.SequenceEqual(factor.Levels));
        double[]? shares = fitted is null ? null : fitted.HasFirst ? MeansOf(fitted) : [1 - MeansOf(fitted).Sum(), .. MeansOf(fitted)];
        return shares?[^factor.Width..];
    }

    /// <summary>Of a plain column; null if it is no term by itself.</summary>
    public double? Deviation(Feature feature) =>
        feature.Basis is PowerBasis { Width: 1 } && Start(feature) is >= 0 and var column
            ? Math.Sqrt(results.Analysis.Data.Variances[column])
            : null;

    /// <summary>Only a column with nothing between its ends reaches the largest variance that its mean allows.</summary>
    public bool HasTwoValues(Feature feature) =>
        Deviation(feature) is { } deviation && results.Analysis.Data.Means[Start(feature)] is var mean
        && deviation * deviation >= (1 - 1e-9) * (mean - feature.Least) * (feature.Greatest - mean);

    private int Start(Feature feature) => Starts.GetValueOrDefault((feature.Label, feature.Basis), -1);

    private Dictionary<(string, Basis), int> FindStarts()
    {
        var (design, starts) = (results.Design, new Dictionary<(string, Basis), int>(results.Design.Features.Count));
        foreach (var (_, term, start) in design.PlacedTerms())
        {
            if (term is [var only])
            {
                starts.TryAdd((design.Features[only].Label, design.Features[only].Basis), start);
            }
        }

        return starts;
    }
}
