using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>What a term is a function of. Several features may share one, as x and ns(x) do.</summary>
internal readonly record struct Variable(string Label, bool IsFactor)
{
    public static Variable Of(Feature feature) => new(feature.Label, feature.Basis is FactorBasis);
}

/// <summary>A term of the model, coded as in coefficients.csv, and summed over the groups that share it.</summary>
/// <param name="Name">Its group's, where it is alone in that.</param>
/// <param name="Features">The first varies fastest.</param>
/// <param name="Columns">Their names.</param>
/// <param name="Coefficients">One for each column.</param>
internal sealed record FittedTerm(string Name, Feature[] Features, string[] Columns, double[] Coefficients)
{
    public Variable[] Variables { get; } = [.. Features.Select(Variable.Of).Distinct()];

    /// <summary>The data's columns that it is made from. A marker of missing values counts as a column of its own.</summary>
    public HashSet<string> Inputs { get; } =
        [.. Features.SelectMany(feature => feature.IsMarker ? [feature.Label] : feature.Input.Columns)];

    public bool IsCurved => Features.Any(feature => feature.IsCurved);

    /// <summary>Those with a coefficient other than 0, in the order of their groups.</summary>
    public static List<FittedTerm> Of(JobResults results, Solution model, List<RankedGroup> groups)
    {
        var (design, _, coefficients) = results.Design.Reported(model.Intercept, OfSelected(results, model));
        var terms = new OrderedDictionary<string, FittedTerm>();
        foreach (var index in groups.Select(group => group.Index).Where(index => design.Layout.IsSelected(coefficients, index)))
        {
            var (group, start, written) = (design.Groups[index], 0, design.WrittenTerms(index));
            foreach (var term in group.Terms)
            {
                var (features, key) = (Array.ConvertAll(term, feature => design.Features[feature]), string.Join(',', term));
                var width = features.Aggregate(1, (product, feature) => product * feature.Basis.Width);
                var name = written is [var only] && only == term ? group.Name
                    : string.Join(':', features.Select(feature => feature.Label));
                terms.TryAdd(key, new(name, features, [.. group.ColumnNames.Skip(start).Take(width)], new double[width]));
                Vectors.AddScaled(1, coefficients.AsSpan(design.Layout.Start(index) + start, width), terms[key].Coefficients);
                start += width;
            }
        }

        return [.. terms.Values.Where(term => term.Coefficients.AsSpan().ContainsAnyExcept(0))];
    }

    /// <summary>The selected groups' whole slopes, without the background of the others.</summary>
    private static double[] OfSelected(JobResults results, Solution model)
    {
        var (layout, slopes) = (results.Analysis.Data.Groups, model.Slopes.ToArray());
        foreach (var group in model.Background is null ? [] : results.Analysis.SelectedGroups(model))
        {
            Vectors.AddScaled(1, layout.Part<double>(model.Background, group), layout.Part<double>(slopes, group));
        }

        return slopes;
    }

    /// <summary>Its part of the linear predictor, given each variable's value or the index of its level.</summary>
    public double At(Func<Variable, double> value)
    {
        // Each feature in turn is summed out, the slowest first.
        var sums = Coefficients;
        foreach (var feature in Enumerable.Reverse(Features))
        {
            var (basis, rest) = (feature.Basis.At(value(Variable.Of(feature))), new double[sums.Length / feature.Basis.Width]);
            for (var cell = 0; cell < sums.Length; cell++)
            {
                rest[cell % rest.Length] += basis[cell / rest.Length] * sums[cell];
            }

            sums = rest;
        }

        return sums[0];
    }
}
