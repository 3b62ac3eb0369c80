using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Refuses a design that could not be learned in the memory that the process may use.</summary>
internal static class MemoryEstimate
{
    // The response, weights, fold labels, row numbers and two columns being learned.
    private const double BytesPerRow = 44;
    private const double BytesPerTerm = 1000;
    private const double Megabyte = 1 << 20;

    public static void Check(FormulaPlan plan, Table table)
    {
        var splines = plan.Predictors.SelectMany(predictor => predictor.Features).Where(feature => feature.KnotCount > 0)
            .DistinctBy(feature => feature.Key).Sum(SplineBytes);
        var needed = (table.RowCount * BytesPerRow) + (plan.TermCount * BytesPerTerm) + splines;
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw new InputException(Code.TooLarge,
                $"{Wording.Count(plan.TermCount, "term")} on the {table.RowCount:N0} rows of {table.Source} need about "
                + $"{needed / Megabyte:N0} MB of memory, and there are {available / Megabyte:N0} MB. "
                + "Use fewer rows, terms or knots, or allow more memory.",
                new InsufficientMemoryException());
        }
    }

    /// <summary>A polynomial for each interval and column.</summary>
    private static double SplineBytes(FeatureRequest spline) =>
        (spline.KnotCount + 3.0) * (spline.KnotCount + spline.Degree + 1) * (spline.Degree + 1) * sizeof(double);
}
