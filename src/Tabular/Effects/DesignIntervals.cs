using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>A curve's pointwise band.</summary>
/// <param name="Group">Its number.</param>
/// <param name="Curve">Its variable and its points. Its values are not used.</param>
/// <param name="Effects">At each point: centred on the rows, unless it is a coefficient function.</param>
internal sealed record Band(int Group, TermCurve Curve, Interval[] Effects);

/// <summary>A coefficient's interval.</summary>
/// <param name="Group">Its group's number.</param>
/// <param name="Column">As R would name it.</param>
/// <param name="Interval">On the scale of the link.</param>
/// <param name="At">For a term beside its interactions, the words for where its effect is taken. Else empty.</param>
internal sealed record ColumnInterval(int Group, string Column, Interval Interval, string At);

/// <summary>The findings' intervals in the terms that users see, and why some have no limits.</summary>
internal sealed record DesignIntervals(IReadOnlyList<ColumnInterval> Columns, IReadOnlyList<Band> Bands, IEnumerable<Diagnostic> Warnings);

/// <summary>The contrasts of a fit that users see: each column of the treatment-coded design, and then the points of a curve.</summary>
/// <param name="design">The one that is fitted.</param>
/// <param name="shown">The formula's own, in treatment coding.</param>
/// <param name="means">Of the fitted columns.</param>
internal sealed class DesignContrasts(Design design, Design shown, double[] means)
{
    /// <summary>The columns of the interactions that lend a part of themselves to other terms.</summary>
    private readonly int[] _lending = [.. (design.Recoding?.Terms ?? []).Where(term => term.Axes.Any(axis => axis.Host?.Term is not null))
        .SelectMany(term => Enumerable.Range(term.FitStart, term.FitWidth))];

    public IEnumerable<Contrast> Of(int group)
    {
        var (start, size) = (shown.Layout.Start(group), shown.Layout.Size(group));
        double[] Unit(int place, int length) => [.. Enumerable.Range(0, length).Select(at => at == place ? 1.0 : 0)];

        // For a column of the fit, what a slope of 1 adds to each of the group's reported coefficients.
        var parts = new SortedDictionary<int, double[]>(Enumerable.Range(design.Layout.Start(group), design.Layout.Size(group))
            .Union(_lending).ToDictionary(column => column, column => design.Recoding is null
                ? Unit(column - start, size)
                : design.Reported(0, Unit(column, design.Layout.Columns)).Coefficients[start..(start + size)]));
        var contrasts = Enumerable.Range(0, size).Select(offset => Contrast.Of(parts.Keys, column => parts[column][offset]));
        if (CurveOf(group) is not { } curve)
        {
            return contrasts;
        }

        var basis = Enumerable.Range(0, size).Select(offset => shown.Curve(group, Unit(offset, size))!.Y).ToList();
        var centre = curve.IsCoefficientFunction ? new double[size] : design.Layout.Part<double>(means, group).ToArray();

        // A marker of missing values is no part of the curve.
        Array.Fill(centre, 0, shown.Width(shown.Groups[group].Terms[0]), size - shown.Width(shown.Groups[group].Terms[0]));
        return contrasts.Concat(curve.X.Select((_, point) => Contrast.Of(
            parts.Keys, column => parts[column].Select((part, offset) => (basis[offset][point] - centre[offset]) * part).Sum())));
    }

    public DesignIntervals Label(Findings findings)
    {
        var interactions = new Interactions(shown);
        IEnumerable<string> Places(int group) => shown.Groups[group].Terms.SelectMany(term => Enumerable.Repeat(
            shown.Features[term[0]].IsMarker ? "" : interactions.Describe(term, findings.Fits[group].Members.Contains, design),
            term.Aggregate(1, (width, feature) => width * shown.Features[feature].Basis.Width)));

        var columns = findings.Fits.SelectMany(fit => shown.Groups[fit.Key].ColumnNames.Zip(fit.Value.Intervals, Places(fit.Key))
            .Select(column => new ColumnInterval(fit.Key, column.First, column.Second, column.Third))).ToList();
        var bands = from fit in findings.Fits
                    let curve = CurveOf(fit.Key)
                    where curve is not null
                    select new Band(fit.Key, curve, fit.Value.Intervals[shown.Layout.Size(fit.Key)..]);

        // Variables that are missing together share one effect of their absence, which is no fault of the formula.
        var markers = shown.Features.Where(feature => feature.IsMarker).Select(feature => feature.Label).ToHashSet();
        var asked = columns.FindAll(entry => !markers.Contains(entry.Column) && !entry.Column.Contains(Filling.Level));
        var warnings = IntervalWarnings.Of(asked.ConvertAll(entry => (entry.Column, entry.Interval)), findings);
        return new(columns, [.. bands], warnings.Concat(IncompleteAdjustment.Warnings(shown)));
    }

    private TermCurve? CurveOf(int group) => shown.Curve(group, new double[shown.Layout.Size(group)]);
}
