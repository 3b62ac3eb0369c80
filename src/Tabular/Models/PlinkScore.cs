using System.Text;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>The variants' part of a model's linear predictor, as files that both PLINK 1.9 and PLINK 2 read.</summary>
/// <param name="Weights">For each copy of the counted allele, summed over a variant's groups. None is 0.</param>
/// <param name="Obstacle">A group or an offset whose use of a variant no such sum can hold. Then there are no weights.</param>
internal sealed record PlinkScore(List<(Variant Variant, double Weight)> Weights, string? Obstacle)
{
    public static PlinkScore Of(Model model)
    {
        if (model.Design.Variants.Count == 0)
        {
            return new([], null);
        }

        model = model.Reported();
        var (design, weights) = (model.Design, model.Design.Variants.ToDictionary(variant => variant.Column, _ => 0.0));
        bool HasVariant(Feature feature) => feature.Input.Columns.Any(weights.ContainsKey);
        foreach (var (group, term, start) in design.PlacedTerms())
        {
            var coefficients = model.Coefficients.AsSpan(start, design.Width(term));
            if (!coefficients.ContainsAnyExcept(0) || !term.Any(part => HasVariant(design.Features[part])))
            {
                continue;
            }

            if (term is not [var only] || design.Features[only] is not { Basis: PowerBasis { Width: 1 }, Input.BareColumn: { } name })
            {
                return new([], design.Groups[group].Name);
            }

            weights[name] += coefficients[0];
        }

        return design.Offsets.FirstOrDefault(HasVariant) is { } offset
            ? new([], offset.Label)
            : new([.. design.Variants.Select(variant => (variant, weights[variant.Column])).Where(entry => entry.Item2 != 0)], null);
    }

    /// <summary>An id, an allele and a weight on each line, with no header: the layout that needs no more arguments.</summary>
    public void WriteWeights(Stream stream) =>
        Write(stream, Weights.Select(entry => $"{entry.Variant.Column}\t{entry.Variant.Counted}\t{Cell.Format(entry.Weight)}"));

    /// <summary>The training frequencies as a .frq, by which PLINK fills in a missing call as a prediction does.</summary>
    public void WriteFrequencies(Stream stream) => Write(stream, Weights.Select(entry => entry.Variant)
        .Select(each => string.Join('\t', 0, each.Column, each.Counted, each.Other, Cell.Format(each.Mean / 2), 2L * (each.Calls ?? 0)))
        .Prepend("CHR\tSNP\tA1\tA2\tMAF\tNCHROBS"));

    private static void Write(Stream stream, IEnumerable<string> lines)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false)) { NewLine = "\n" };
        foreach (var line in lines)
        {
            text.WriteLine(line);
        }
    }
}
