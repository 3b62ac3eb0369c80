using VgpencrCluster.Core.Formulas;

namespace VgpencrCluster.Core.Inference;

/// <summary>A curve's pointwise band.</summary>
/// <param name="Group">Its number.</param>
/// <param name="Curve">Its variable and its points. Its values are not used.</param>
/// <param name="Effects">At each point: centred on the rows, unless it is a coefficient function.</param>
internal sealed record Band(int Group, TermCurve Curve, Interval[] Effects);

/// <summary>The findings' intervals in the terms that users see: for each column of the treatment-coded design, and along curves.</summary>
internal sealed class DesignIntervals
{
    private readonly Findings _findings;
    private readonly Design _design;

    /// <summary>For a column of the fit, what a slope of 1 adds to each reported coefficient.</summary>
    private readonly Dictionary<int, double[]> _reported = [];

    public DesignIntervals(Findings findings, Design design)
    {
        (_findings, _design) = (findings, design);
        var shown = design.TreatmentCoded;
        Columns = [.. findings.Fits.Keys.SelectMany(group => shown.Groups[group].ColumnNames.Select((name, offset) =>
            (group, name, Of(group, index => index == offset ? 1 : 0))))];
        Bands = [.. findings.Fits.Keys.Select(BandOf).OfType<Band>()];
    }

    public IReadOnlyList<(int Group, string Column, Interval Interval)> Columns { get; }

    public IReadOnlyList<Band> Bands { get; }

    public IEnumerable<Diagnostic> Warnings =>
        Columns.Where(entry => double.IsNaN(entry.Interval.Estimate)).Select(entry => entry.Column).ToList() is [_, ..] open
            ? [NotEstimable(open)]
            : [];

    public static Diagnostic NotEstimable(IEnumerable<string> columns) => new(Code.NotEstimable,
        $"No interval for {Wording.List(columns)}: constant, or collinear with other columns of the model, so the data cannot tell "
        + $"the coefficient. Remove the terms that repeat others.");

    /// <summary>For a weighted sum of one group's reported coefficients.</summary>
    private Interval Of(int group, Func<int, double> weight)
    {
        var layout = _design.TreatmentCoded.Layout;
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
        var (shown, size) = (_design.TreatmentCoded, _design.TreatmentCoded.Layout.Size(group));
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
