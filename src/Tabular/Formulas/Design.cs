using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Design columns that are selected or dropped together.</summary>
/// <param name="Name">The term as written, or the name given to several.</param>
/// <param name="ColumnNames">As R would name them.</param>
/// <param name="IsKept">Whether it is always in the model.</param>
/// <param name="Terms">For each term, the indices of the features that it multiplies. The first varies fastest.</param>
internal sealed record DesignGroup(string Name, IReadOnlyList<string> ColumnNames, bool IsKept, IReadOnlyList<int[]> Terms)
{
    /// <summary>The user's factor on its penalty. A stored model does not have it.</summary>
    public double PenaltyWeight { get; init; } = 1;
}

/// <summary>A group's fitted function over the training range.</summary>
/// <param name="Variable">What X is, on the scale that the basis sees: "log(x)" for ns(log(x)).</param>
/// <param name="X">Equally spaced.</param>
/// <param name="Y">The group's part of the prediction, or for a coefficient function the coefficient.</param>
/// <param name="IsCoefficientFunction">Whether the group is a vc() term.</param>
internal sealed record TermCurve(string Variable, double[] X, double[] Y, bool IsCoefficientFunction)
{
    /// <summary>The one whose basis draws it.</summary>
    public required Feature Feature { get; init; }
}

/// <summary>What tells a design's matrix from another.</summary>
/// <param name="LastColumn">The last of its columns that the design reads.</param>
/// <param name="UnnamedWidth">Its number of columns, where they are known by their places alone.</param>
internal sealed record MatrixShape(string LastColumn, int? UnnamedWidth);

/// <summary>The recipe, learned from the training rows, that turns any row into design columns.</summary>
internal sealed class Design(
    string formula, string responseName, IReadOnlyList<Feature> features, IReadOnlyList<DesignGroup> groups,
    IReadOnlyList<string> missingWords)
{
    private const int CurvePoints = 101;

    public string Formula => formula;

    public string ResponseName => responseName;

    public IReadOnlyList<Feature> Features => features;

    public IReadOnlyList<DesignGroup> Groups => groups;

    /// <summary>
    /// The user's own spellings of a missing value, so that a code such as -999 is no number in new data either.
    /// </summary>
    public IReadOnlyList<string> MissingWords => missingWords;

    /// <summary>
    /// For the columns of levels in which the spelling of a number matters, or is not the plain one. Null where there is no
    /// column of levels, and in a stored model that does not say.
    /// </summary>
    public IReadOnlyList<ColumnCodes>? Codes { get; init; }

    public GroupLayout Layout { get; } = new(
        [.. groups.Select(group => group.ColumnNames.Count)], [.. groups.Select(group => group.IsKept)])
    {
        PenaltyWeights = groups.All(group => group.PenaltyWeight == 1) ? null : [.. groups.Select(group => group.PenaltyWeight)],
    };

    /// <summary>The way back to treatment coding, where this design treats a factor's levels alike.</summary>
    public Recoding? Recoding { get; init; }

    /// <summary>The design that users see: the same groups in the same order, with each factor against its first level.</summary>
    public Design TreatmentCoded => field ??= Recoding is null ? this : With(Recoding.Features, Recoding.Groups);

    /// <summary>Those of its input columns that count alleles.</summary>
    public IReadOnlyList<Variant> Variants { get; set; } = [];

    /// <summary>Where some of its input columns come from a matrix.</summary>
    public MatrixShape? Matrix { get; set; }

    /// <summary>As plain numbers, the columns that its features compare, cut or cap. They make no design columns.</summary>
    public IReadOnlyList<Feature> ColumnRanges { get; init; } = [];

    /// <summary>The label of the class or the status that counts as the event; null where the response has none.</summary>
    public string? Event { get; set; }

    /// <summary>Where a survival status has more than two values: each of them, and the class that it falls in.</summary>
    public IReadOnlyList<(string Label, string Class)> Statuses { get; init; } = [];

    /// <summary>The statuses that count as censoring, if there are several. Then some compete with the event.</summary>
    public IReadOnlyList<string> CompetingStatuses =>
        Statuses.Where(status => status.Class != Event).Select(status => status.Label).ToList() is [_, _, ..] several ? several : [];

    /// <summary>The formula's offset() terms. They make no design columns.</summary>
    public IReadOnlyList<Feature> Offsets { get; init; } = [];

    /// <summary>The formula's strata(). A linear predictor does not need them.</summary>
    public Strata? Strata { get; init; }

    /// <summary>All that a prediction reads from a row: the features, and after them the offsets.</summary>
    public IEnumerable<Feature> Inputs => features.Concat(Offsets);

    /// <summary>The data's columns that the design is made from.</summary>
    public IEnumerable<string> InputColumns => Inputs.SelectMany(feature => feature.Input.Columns).Distinct();

    /// <summary>The same response and offsets, with other columns.</summary>
    public Design With(IReadOnlyList<Feature> otherFeatures, IReadOnlyList<DesignGroup> otherGroups, Recoding? recoding = null) =>
        new(formula, responseName, otherFeatures, otherGroups, missingWords)
        {
            Recoding = recoding,
            Codes = Codes,
            Matrix = Matrix,
            Variants = Variants,
            Event = Event,
            Statuses = Statuses,
            ColumnRanges = ColumnRanges,
            Offsets = Offsets,
            Strata = Strata,
        };

    /// <summary>
    /// A fit of this design as one of <see cref="TreatmentCoded"/>, with the same predictions. There a group that the fit
    /// dropped can have coefficients: those of an interaction's first level.
    /// </summary>
    public (Design Design, double Intercept, double[] Coefficients) Reported(double intercept, double[] coefficients)
    {
        (intercept, coefficients) = Recoding?.Apply(intercept, coefficients) ?? (intercept, coefficients);
        return (TreatmentCoded, intercept, coefficients);
    }

    /// <summary>For each row, the sum of the offsets. Null where there are none.</summary>
    public double[]? SumOffsets(RowSelection rows)
    {
        if (Offsets.Count == 0)
        {
            return null;
        }

        double[] sums = new double[rows.Count], values = new double[rows.Count];
        foreach (var offset in Offsets)
        {
            offset.Input.Evaluate(rows, 0, values);
            for (var row = 0; row < sums.Length; row++)
            {
                sums[row] += values[row];
            }
        }

        return sums;
    }

    /// <summary>Each term of each group, with its first design column.</summary>
    public IEnumerable<(int Group, int[] Term, int Start)> PlacedTerms()
    {
        for (int group = 0, start = 0; group < groups.Count; group++)
        {
            foreach (var term in groups[group].Terms)
            {
                yield return (group, term, start);
                start += Width(term);
            }
        }
    }

    public int Width(int[] term)
    {
        var width = 1;
        foreach (var feature in term)
        {
            width *= features[feature].Basis.Width;
        }

        return width;
    }

    /// <summary>A group's terms without the markers of missing values, which come last.</summary>
    public List<int[]> WrittenTerms(int group) => [.. groups[group].Terms.Where(term => !features[term[0]].IsMarker)];

    /// <summary>How many training rows were filled in each variable, the worst first. Null where none was.</summary>
    public string? DescribeGaps() =>
        features.Where(feature => feature.Filling is { Rows: > 0 }).OrderByDescending(feature => feature.Filling!.Rows)
            .Select(feature => $"{feature.Filling!.Rows:N0} in {Wording.Quote(feature.Label)}").Distinct().ToList() is [_, ..] gaps
            ? Wording.List(gaps)
            : null;

    public bool HasOnlyFactors(int group) =>
        groups[group].Terms.SelectMany(term => term).All(index => features[index].Basis is FactorBasis);

    /// <summary>Null unless the group is one spline or polynomial, or one vc() term of a single column.</summary>
    public TermCurve? Curve(int group, ReadOnlySpan<double> groupCoefficients)
    {
        var curved = WrittenTerms(group) is not [var term] ? null : term.Select(index => features[index]).ToList() switch
        {
            [{ IsCurved: true } only] => only,
            [{ Basis: PowerBasis { Width: 1 } or FactorBasis { Width: 1 } }, { IsVarying: true } time] => time,
            _ => null,
        };
        if (curved is null)
        {
            return null;
        }

        var coefficients = groupCoefficients.ToArray();
        double[] x = [.. Enumerable.Range(0, CurvePoints)
            .Select(point => double.Lerp(curved.Least, curved.Greatest, point / (CurvePoints - 1.0)))];
        double[] y = [.. x.Select(at => curved.Basis.At(at).Zip(coefficients, (value, weight) => value * weight).Sum())];
        return new TermCurve(curved.Label, x, y, curved.IsVarying) { Feature = curved };
    }
}
