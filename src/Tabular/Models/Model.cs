using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Models;

/// <summary>A fitted model: all that a prediction needs.</summary>
/// <param name="Design">Turns a row into design columns.</param>
/// <param name="Intercept">In the response's units, after any transform in the formula.</param>
/// <param name="Coefficients">In the data's units, one for each design column.</param>
/// <param name="Method">The estimator's name.</param>
/// <param name="Lambda">The penalty that it was fitted at; NaN where the method has none.</param>
/// <param name="CredibleLevel">The level of the credible region that it lies on; NaN where the method has none.</param>
internal sealed record Model(
    Design Design, double Intercept, double[] Coefficients, string Method, double Lambda, double CredibleLevel)
{
    public Family Family { get; init; } = Family.Gaussian;

    /// <summary>For a Cox model, whose <see cref="Intercept"/> only centres the linear predictor on the training rows.</summary>
    public BaselineHazard? Baseline { get; init; }

    /// <summary>For a Gaussian model that cross-validation picked.</summary>
    public HeldOutErrors? HeldOutErrors { get; init; }

    /// <summary>For each design column, the part of its coefficient that a hybrid prior's background gives. Null without one.</summary>
    public double[]? Background { get; init; }

    /// <summary>Where the design lacks idle groups that the model was fitted with.</summary>
    public LeftOut? LeftOut { get; init; }

    /// <summary>Whether it predicts a row that lacks a predictor.</summary>
    public bool FillsGaps => Design.Features.Any(feature => feature.Filling is not null);

    /// <summary>Whether the group's coefficients differ from the background, which is 0 where there is none.</summary>
    public bool IsSelected(int group) => Background is null
        ? Design.Layout.Part<double>(Coefficients, group).ContainsAnyExcept(0)
        : !Design.Layout.Part<double>(Coefficients, group).SequenceEqual(Design.Layout.Part<double>(Background, group));

    /// <summary>The same predictions from <see cref="Design.TreatmentCoded"/>.</summary>
    public Model Reported()
    {
        var (design, intercept, coefficients) = Design.Reported(Intercept, Coefficients);
        var background = Background is null ? null : Design.Reported(0, Background).Coefficients;
        return this with { Design = design, Intercept = intercept, Coefficients = coefficients, Background = background };
    }

    /// <summary>
    /// The same model without the idle groups of genotypes or of a matrix, where they are many. The last stays, as a file needs a
    /// group. So does that of the matrix's last column, by which every release tells a matrix that is too narrow.
    /// </summary>
    public Model Abridged()
    {
        var last = Design.Features[Design.Groups[^1].Terms[0][0]];
        var abridged = WithoutIdle(feature =>
            feature.IsAttached && !ReferenceEquals(feature, last) && feature.Label != Design.Matrix?.LastColumn);
        return Design.Groups.Count - abridged.Design.Groups.Count is > LeftOut.MostListed and var count
            ? abridged with { LeftOut = new LeftOut(count, Design.Matrix?.UnnamedWidth) }
            : this;
    }

    /// <summary>The same model, without the groups at 0 that are made of such features alone.</summary>
    public Model WithoutIdle(Func<Feature, bool> isSpare)
    {
        Func<int[], bool> hasOnlySpare = term => Array.TrueForAll(term, feature => isSpare(Design.Features[feature]));
        bool IsIdle(int group) => !Design.Layout.Part<double>(Coefficients, group).ContainsAnyExcept(0) && !IsSelected(group)
            && Design.Groups[group].Terms.All(hasOnlySpare);
        var left = Enumerable.Range(0, Design.Groups.Count).Where(group => !IsIdle(group)).ToList();
        if (left.Count == Design.Groups.Count)
        {
            return this;
        }

        var features = left.SelectMany(group => Design.Groups[group].Terms).SelectMany(term => term).Distinct().ToList();
        var places = features.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var groups = left.Select(group => Design.Groups[group])
            .Select(group => group with { Terms = [.. group.Terms.Select(term => Array.ConvertAll(term, feature => places[feature]))] });
        var design = Design.With(features.ConvertAll(feature => Design.Features[feature]), [.. groups]);
        var columns = design.InputColumns.ToHashSet();
        design.Variants = [.. Design.Variants.Where(variant => columns.Contains(variant.Column))];
        double[] Left(double[] values) => [.. left.SelectMany(group => Design.Layout.Part<double>(values, group).ToArray())];
        return this with { Design = design, Coefficients = Left(Coefficients), Background = Background is null ? null : Left(Background) };
    }
}
