using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>A curve's pointwise band.</summary>
/// <param name="Group">Its number.</param>
/// <param name="Curve">Its variable and its points. Its values are not used.</param>
/// <param name="Effects">At each point: centred on the rows, unless it is a coefficient function.</param>
internal sealed record Band(int Group, TermCurve Curve, Interval[] Effects)
{
    public required VariableScale Scale { get; init; }

    /// <summary>The variable's value that the curve is compared with. NaN for a coefficient function.</summary>
    public required double Reference { get; init; }

    /// <summary>The curve against that value, by the variable's values in ascending order.</summary>
    public required IReadOnlyList<(double Value, Interval Effect)> Points { get; init; }
}

/// <summary>A contrast that the user asked for.</summary>
/// <param name="Pair">Its values.</param>
/// <param name="Group">The one whose fit it comes from. Null where none of its groups is kept or significant.</param>
/// <param name="Interval">On the scale of the link.</param>
/// <param name="At">As <see cref="ColumnInterval.At"/>.</param>
internal sealed record PairInterval(ValuePair Pair, int? Group, Interval Interval, string At);

/// <summary>A coefficient's interval.</summary>
/// <param name="Group">Its group's number.</param>
/// <param name="Column">As R would name it.</param>
/// <param name="Interval">On the scale of the link.</param>
/// <param name="At">For a term beside its interactions, the words for where its effect is taken. Else empty.</param>
internal sealed record ColumnInterval(int Group, string Column, Interval Interval, string At);

/// <summary>The findings' intervals in the terms that users see, and why some have no limits.</summary>
internal sealed record DesignIntervals(IReadOnlyList<ColumnInterval> Columns, IReadOnlyList<Band> Bands, IEnumerable<Diagnostic> Warnings)
{
    public IReadOnlyList<PairInterval> Pairs { get; init; } = [];
}

/// <summary>The contrasts of a fit that users see: each treatment-coded column, the points of a curve, and those asked for.</summary>
/// <param name="design">The one that is fitted.</param>
/// <param name="shown">The formula's own, in treatment coding.</param>
/// <param name="means">Of the fitted columns.</param>
internal sealed class DesignContrasts(Design design, Design shown, double[] means)
{
    /// <summary>The columns of the interactions that lend a part of themselves to other terms.</summary>
    private readonly int[] _lending = [.. (design.Recoding?.Terms ?? []).Where(term => term.Axes.Any(axis => axis.Host?.Term is not null))
        .SelectMany(term => Enumerable.Range(term.FitStart, term.FitWidth))];

    public ReferenceValues References { get; init; } = ReferenceValues.Default;

    public IReadOnlyList<ValueContrast> Asked { get; init; } = [];

    /// <summary>One that was asked for comes with each of its groups, as any of them may be the one that gets a fit.</summary>
    public IEnumerable<Contrast> Of(int group) => OwnOf(group).Concat(AskedOf(group).Select(asked =>
    {
        var parts = asked.Weights.Select(entry => Weighted(PartsOf(entry.Key), entry.Value)).ToList();
        return Contrast.Of(parts.SelectMany(part => part.Columns).Distinct().Order(), column => parts.Sum(part => part.WeightOf(column)));
    }));

    private static double[] Unit(int place, int length) => [.. Enumerable.Range(0, length).Select(at => at == place ? 1.0 : 0)];

    /// <summary>There may be fewer weights than columns, as a marker of missing values comes last.</summary>
    private static Contrast Weighted(SortedDictionary<int, double[]> parts, IEnumerable<double> weights) =>
        Contrast.Of(parts.Keys, column => parts[column].Zip(weights, (part, weight) => part * weight).Sum());

    private List<ValueContrast> AskedOf(int group) => [.. Asked.Where(asked => asked.Weights.ContainsKey(group))];

    /// <summary>For a column of the fit, what a slope of 1 adds to each of the group's reported coefficients.</summary>
    private SortedDictionary<int, double[]> PartsOf(int group)
    {
        var (start, size) = (shown.Layout.Start(group), shown.Layout.Size(group));
        return new(Enumerable.Range(design.Layout.Start(group), design.Layout.Size(group))
            .Union(_lending).ToDictionary(column => column, column => design.Recoding is null
                ? Unit(column - start, size)
                : design.Reported(0, Unit(column, design.Layout.Columns)).Coefficients[start..(start + size)]));
    }

    private IEnumerable<Contrast> OwnOf(int group)
    {
        var (size, parts) = (shown.Layout.Size(group), PartsOf(group));
        var contrasts = Enumerable.Range(0, size).Select(offset => Contrast.Of(parts.Keys, column => parts[column][offset]));
        if (CurveOf(group) is not { } curve)
        {
            return contrasts;
        }

        var basis = Enumerable.Range(0, size).Select(offset => shown.Curve(group, Unit(offset, size))!.Y).ToList();
        var centre = curve.IsCoefficientFunction ? new double[size] : design.Layout.Part<double>(means, group).ToArray();

        // A marker of missing values is no part of the curve.
        Array.Fill(centre, 0, shown.Width(shown.Groups[group].Terms[0]), size - shown.Width(shown.Groups[group].Terms[0]));
        contrasts = contrasts.Concat(curve.X.Select((_, point) => Contrast.Of(
            parts.Keys, column => parts[column].Select((part, offset) => (basis[offset][point] - centre[offset]) * part).Sum())));
        if (curve.IsCoefficientFunction)
        {
            return contrasts;
        }

        var scale = VariableScale.Of(curve.Feature);
        var reference = curve.Feature.Basis.At(scale.ToInput(ReferenceOf(group, curve, scale)));
        return contrasts.Concat(curve.X.Select(x => Weighted(parts, curve.Feature.Basis.At(x).Zip(reference, (at, from) => at - from))));
    }

    public DesignIntervals Label(Findings findings)
    {
        var interactions = new Interactions(shown);
        IEnumerable<string> Places(int group) => shown.Groups[group].Terms.SelectMany(term => Enumerable.Repeat(
            shown.Features[term[0]].IsMarker ? "" : interactions.Describe(term, findings.Fits[group].Members.Contains, design),
            term.Aggregate(1, (width, feature) => width * shown.Features[feature].Basis.Width)));

        var columns = findings.Fits.SelectMany(fit => shown.Groups[fit.Key].ColumnNames.Zip(fit.Value.Intervals, Places(fit.Key))
            .Select(column => new ColumnInterval(fit.Key, column.First, column.Second, column.Third))).ToList();
        var bands = (from fit in findings.Fits
                     let curve = CurveOf(fit.Key)
                     where curve is not null
                     select BandOf(fit.Key, curve, fit.Value.Intervals[shown.Layout.Size(fit.Key)..])).ToList();

        // Variables that are missing together share one effect of their absence, which is no fault of the formula.
        var markers = shown.Features.Where(feature => feature.IsMarker).Select(feature => feature.Label).ToHashSet();
        var asked = columns.FindAll(entry => !markers.Contains(entry.Column) && !entry.Column.Contains(Filling.Level));
        var warnings = IntervalWarnings.Of(asked.ConvertAll(entry => (entry.Column, entry.Interval)), findings);
        List<PairInterval> pairs = [.. Asked.Select(contrast => IntervalOf(contrast, findings, interactions))];
        warnings = [.. warnings, .. IncompleteAdjustment.Warnings(shown), .. pairs.SelectMany(WarningsOf), .. bands.SelectMany(WarningsOf)];
        return new(columns, bands, warnings)
        {
            Pairs = pairs,
        };
    }

    private static IEnumerable<Diagnostic> WarningsOf(PairInterval pair) => pair.Group is not null ? [] :
    [
        new(Code.NotEstimable, $"No interval for {pair.Pair}: no term of that variable is kept or significant. For an effect that you "
            + $"name in advance, put its terms in {UserOption.Keep}."),
    ];

    private IEnumerable<Diagnostic> WarningsOf(Band band) =>
        shown.Strata is { } strata && !band.Curve.IsCoefficientFunction
        && strata.Feature.Input.Columns.Intersect(band.Curve.Feature.Input.Columns).Any()
            ? [new(Code.NotEstimable, $"The curve of {shown.Groups[band.Group].Name} compares values only within a stratum, since "
                + $"{strata.Label} takes up the differences between strata. For the whole curve, take that variable out of strata().")]
            : [];

    private PairInterval IntervalOf(ValueContrast asked, Findings findings, Interactions interactions)
    {
        if (asked.Weights.Keys.Where(findings.Fits.ContainsKey).OrderByDescending(shown.Layout.IsKept).ToList() is not [var group, ..])
        {
            return new(asked.Pair, null, new(double.NaN, double.NaN, double.NaN), "");
        }

        var (fit, ofGroup) = (findings.Fits[group], AskedOf(group));
        var interval = fit.Intervals[^(ofGroup.Count - ofGroup.IndexOf(asked))];
        return new(asked.Pair, group, interval, interactions.Describe(asked.Term, fit.Members.Contains, design));
    }

    private Band BandOf(int group, TermCurve curve, Interval[] intervals)
    {
        var (scale, count) = (VariableScale.Of(curve.Feature), curve.X.Length);
        var reference = curve.IsCoefficientFunction ? double.NaN : ReferenceOf(group, curve, scale);
        var points = curve.X.Zip(intervals.Skip(curve.IsCoefficientFunction ? 0 : count), (x, effect) => (Input: x, Effect: effect))
            .Where(point => point.Input != scale.ToInput(reference)).Select(point => (Value: scale.ToVariable(point.Input), point.Effect));
        return new(group, curve, intervals[..count])
        {
            Scale = scale,
            Reference = reference,
            Points = [.. (curve.IsCoefficientFunction ? points : points.Append((reference, default))).OrderBy(point => point.Item1)],
        };
    }

    private double ReferenceOf(int group, TermCurve curve, VariableScale scale) =>
        References.Of(curve.Feature, scale, design.Layout.Part<double>(means, group)[..curve.Feature.Basis.Width].ToArray());

    private TermCurve? CurveOf(int group) => shown.Curve(group, new double[shown.Layout.Size(group)]);
}
