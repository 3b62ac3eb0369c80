using VgpencrCluster.Core.Formulas;

namespace VgpencrCluster.Core.Inference;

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

/// <summary>The findings' intervals in the terms that users see: for each column of the treatment-coded design, and along curves.</summary>
internal sealed class DesignIntervals
{
    private readonly Findings _findings;
    private readonly Design _design;
    private readonly Design _shown;

    /// <summary>For a column of the fit, what a slope of 1 adds to each reported coefficient.</summary>
    private readonly Dictionary<int, double[]> _reported = [];

    /// <param name="findings">With the fits.</param>
    /// <param name="design">The one that was fitted.</param>
    /// <param name="shown">The formula's own, in treatment coding.</param>
    public DesignIntervals(Findings findings, Design design, Design shown)
    {
        (_findings, _design, _shown) = (findings, design, shown);
        var interactions = new Interactions(shown);
        IEnumerable<string> Places(int group) => shown.Groups[group].Terms.SelectMany(term => Enumerable.Repeat(
            interactions.Describe(term, findings.GroupsBeside(group).Contains),
            term.Aggregate(1, (width, feature) => width * shown.Features[feature].Basis.Width)));

        Columns = [.. findings.Fits.Keys.SelectMany(group => shown.Groups[group].ColumnNames.Zip(Places(group)).Select((column, offset) =>
            new ColumnInterval(group, column.First, Of(group, index => index == offset ? 1 : 0), column.Second)))];
        Bands = [.. findings.Fits.Keys.Select(BandOf).OfType<Band>()];
    }

    public IReadOnlyList<ColumnInterval> Columns { get; }

    public IReadOnlyList<Band> Bands { get; }

    public IEnumerable<Diagnostic> Warnings => IntervalWarnings.Of([.. Columns.Select(entry => (entry.Column, entry.Interval))], _findings);

    /// <summary>For a weighted sum of one group's reported coefficients.</summary>
    private Interval Of(int group, Func<int, double> weight)
    {
        var layout = _shown.Layout;
        var (start, size) = (layout.Start(group), layout.Size(group));
        return _findings.Fits[group].Of(
            column => _design.Recoding is null
                ? column >= start && column < start + size ? weight(column - start) : 0
                : Enumerable.Range(0, size).Sum(offset => weight(offset) * Reported(column)[start + offset]),
            _findings.Level);
    }

    private double[] Reported(int column)
    {
        if (!_reported.TryGetValue(column, out var coefficients))
        {
            var unit = new double[_design.Layout.Columns];
            unit[column] = 1;
            _reported[column] = coefficients = _design.Reported(0, unit).Coefficients;
        }

        return coefficients;
    }

    private Band? BandOf(int group)
    {
        var (shown, size) = (_shown, _shown.Layout.Size(group));
        if (shown.Curve(group, new double[size]) is not { } curve)
        {
            return null;
        }

        double[] BasisFunction(int column) => shown.Curve(group, [.. Enumerable.Range(0, size).Select(at => at == column ? 1.0 : 0)])!.Y;
        var basis = Enumerable.Range(0, size).Select(BasisFunction).ToList();
        var means = curve.IsCoefficientFunction ? new double[size] : _design.Layout.Part<double>(_findings.Data.Means, group).ToArray();
        return new Band(group, curve, [.. curve.X.Select((_, point) => Of(group, column => basis[column][point] - means[column]))]);
    }
}
