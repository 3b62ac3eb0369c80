namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>How evenly some rows share their weight. The summaries of a table's parts add up to the whole's.</summary>
/// <param name="Rows">Their number.</param>
/// <param name="Largest">The largest weight, which is the unit of the sums, so that none overflows.</param>
/// <param name="Sum">Of the weights.</param>
/// <param name="Squares">Of their squares.</param>
/// <param name="Heaviest">Names the first row that has the largest weight.</param>
internal sealed record WeightSummary(int Rows, double Largest, double Sum, double Squares, string Heaviest)
{
    /// <summary>Survey weights seldom leave under a quarter of the rows in effect.</summary>
    private const double FewEffectiveRows = 0.1;

    /// <summary>One row dominates where it has this share of all weight, and so many times the mean.</summary>
    private const double LargeShare = 0.2, LargeMultiple = 10;

    /// <summary>Null for no rows.</summary>
    public static WeightSummary? Of(double[] weights, Func<int, string> nameRow) => weights is not [] && weights.Max() is var largest
        ? new(
            weights.Length, largest, weights.Sum(weight => weight / largest), weights.Sum(weight => weight / largest * (weight / largest)),
            nameRow(Array.IndexOf(weights, largest)))
        : null;

    public WeightSummary Then(WeightSummary later)
    {
        var (heavier, lighter) = later.Largest > Largest ? (later, this) : (this, later);
        var unit = lighter.Largest / heavier.Largest;
        return heavier with
        {
            Rows = Rows + later.Rows,
            Sum = heavier.Sum + (unit * lighter.Sum),
            Squares = heavier.Squares + (unit * unit * lighter.Squares),
        };
    }

    public void Report(string source, Action<Diagnostic> warn)
    {
        // Kish's effective number of rows.
        var (effective, share) = (Sum * Sum / Squares, 1 / Sum);
        if (effective < FewEffectiveRows * Rows || (share >= LargeShare && share * Rows >= LargeMultiple))
        {
            var rows = Wording.Count((long)Math.Round(effective), "effective row");
            warn(new(Code.DominantWeight,
                $"{UserOption.Weights} leaves about {rows} of the {Rows:N0} in {source}: the largest weight, {Largest:G4} in {Heaviest}, "
                + $"is {100 * share:G3}% of the total. The model and its errors rest on the heaviest rows, however many others there are. "
                + $"Check those weights for mistakes. If they are right, compare the results with those under capped weights."));
        }
    }
}
