using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>Whether data that was fitted without a background has one, by one search of the hybrid prior.</summary>
/// <param name="Gain">As <see cref="HybridSearch.Gain"/>.</param>
/// <param name="Freedom">As <see cref="HybridSearch.Freedom"/>.</param>
[DataContract]
internal sealed record BackgroundCheck([property: DataMember(Order = 0)] double Gain, [property: DataMember(Order = 1)] double Freedom)
{
    /// <summary>With fewer columns, or more rows for each, a prior that takes the effects one by one does as well.</summary>
    private const int LeastColumns = 50, MostRowsPerColumn = 4, MostRowsPerScreenedColumn = 10;

    /// <summary>A kernel of so many rows costs less than the folds of a screened design do.</summary>
    private const int SampledRows = 700;

    /// <summary>Only whether there is a background matters, so v need not be precise.</summary>
    private static readonly CaviOptions Loose = new() { Tolerance = 1e-2, MaxCycles = 30 };

    /// <summary>Null where a background could not matter, or could not be fitted.</summary>
    public static BackgroundCheck? Of(Dataset dataset, Family family, Workspace workspace)
    {
        var (rows, columns) = (dataset.Header.RowCount, dataset.Groups.Columns - dataset.Groups.KeptColumns);
        var rowsPerColumn = dataset.Storage == DatasetStorage.Columns ? MostRowsPerScreenedColumn : MostRowsPerColumn;
        if (columns < LeastColumns || rows > (long)rowsPerColumn * columns)
        {
            return null;
        }

        try
        {
            var search = WholeBackground.Use(dataset, family, SampledRows, workspace, all => HybridSearch.Run(all, Loose, multiple: 1));
            return new(search.Gain, search.Freedom);
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code is Code.NoEvents or Code.SingularPosterior)
        {
            // The user's own model stands, whatever the sample or the other prior makes of the rows.
            return null;
        }
    }
}
