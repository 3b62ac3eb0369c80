using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>A column that its file holds in a compact form, which need never be written out.</summary>
internal abstract record CompactColumn
{
    /// <summary>The values that occur in its so many rows, some of them more than once.</summary>
    public abstract double[] Occurring(int rows);
}

/// <summary>Two bits for each row, as <see cref="Genotypes"/> reads them.</summary>
internal sealed record PackedColumn(byte[] Codes, double Missing) : CompactColumn
{
    public override double[] Occurring(int rows)
    {
        var counts = Genotypes.Counts(Codes, rows);
        return [.. new[] { 2, Missing, 1, 0 }.Where((_, code) => counts[code] > 0)];
    }
}

/// <summary>The rows that are not 0, in ascending order, and their values.</summary>
internal sealed record SparseColumn(int[] Rows, double[] Values) : CompactColumn
{
    public override double[] Occurring(int rows) => Rows.Length < rows ? [0, .. Values] : Values;
}
