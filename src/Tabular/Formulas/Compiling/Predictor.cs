using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

internal enum BasisKind
{
    /// <summary>A bare column: a number or a factor, as its cells decide.</summary>
    Column,
    Number,
    Factor,
    NaturalSpline,
    BSpline,
    Polynomial,
    RawPolynomial,

    /// <summary>The basis in t of a varying coefficient.</summary>
    Varying,
}

/// <summary>A <see cref="Feature"/> as the formula asks for it, before the data gives it knots or levels.</summary>
/// <param name="Label">The input as written, such as "log(x)".</param>
/// <param name="Input">What the basis is a function of.</param>
/// <param name="Kind">Which basis.</param>
internal sealed record FeatureRequest(string Label, Expression Input, BasisKind Kind)
{
    public int Degree { get; init; } = 3;

    /// <summary>How many inner knots to place, where <see cref="Knots"/> does not list them.</summary>
    public int KnotCount { get; init; }

    public double[]? Knots { get; init; }

    public double[]? Boundary { get; init; }

    public bool HasIntercept { get; init; }

    /// <summary>Whether the formula names just the column, with no function around it.</summary>
    public bool IsBare { get; init; }

    /// <summary>Whether R would have TRUE and FALSE for its 1 and 0, and so code it as a factor in an interaction.</summary>
    public bool IsLogical { get; init; }

    public string Key => $"{Input.Key}|{(int)Kind}|{Degree}|{KnotCount}|{Join(Knots)}|{Join(Boundary)}|{HasIntercept}|{IsLogical}";

    private static string Join(double[]? numbers) => numbers is null ? "" : string.Join(' ', numbers.Select(Cell.Format));
}

/// <summary>What R calls a variable of the formula, such as <c>ns(z1, df=4)</c>. Interactions are products of these.</summary>
/// <param name="Order">Its place among the formula's predictors, by first appearance.</param>
/// <param name="Name">As written, with the column filled in.</param>
/// <param name="Features">One, or for vc() the two whose product it is.</param>
/// <param name="WildcardColumn">The column that '.' or cols() stood for, if any.</param>
internal sealed record Predictor(int Order, string Name, IReadOnlyList<FeatureRequest> Features, string? WildcardColumn)
{
    public IEnumerable<string> Columns => Features.SelectMany(feature => feature.Input.Columns);

    public string? BareColumn => Features is [{ IsBare: true } only] ? only.Input.BareColumn : null;
}
