using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>Each row's sum of design columns times coefficients. Both ways add in the columns' order, so they give the same bits.</summary>
internal static class ColumnSums
{
    private const int BlockCells = 1 << 18;

    public static double[] Of(Model model, RowSelection rows)
    {
        var (sums, designRows) = (new double[rows.Count], new DesignRows(model.Design, rows));
        if (model.Design.InputColumns.Any(name => rows.Table[name].Attached is not null))
        {
            AddByGroup(model, designRows, sums);
        }
        else
        {
            AddByRow(model.Coefficients, designRows, sums);
        }

        return sums;
    }

    private static void AddByRow(double[] coefficients, DesignRows designRows, double[] sums)
    {
        var width = coefficients.Length;
        var blockRows = Math.Max(1, BlockCells / Math.Max(1, width));
        Parallel.For(0, (sums.Length + blockRows - 1) / blockRows, () => new double[blockRows * width], (block, _, cells) =>
        {
            int first = block * blockRows, count = Math.Min(blockRows, sums.Length - first);
            designRows.Fill(first, count, cells, width);
            Add(cells, coefficients, sums.AsSpan(first, count));
            return cells;
        }, _ => { });
    }

    /// <summary>Attached files hold columns, so each is read once, and a sparse one costs only as much as it has values.</summary>
    private static void AddByGroup(Model model, DesignRows designRows, double[] sums)
    {
        var layout = model.Design.Layout;
        var cells = new double[Math.Max(sums.Length, Math.Max(BlockCells, layout.LargestSize))];
        for (var group = 0; group < layout.Count; group++)
        {
            var coefficients = layout.Part<double>(model.Coefficients, group);
            if (designRows.Compact(group) is { } columns)
            {
                for (var column = 0; column < columns.Length; column++)
                {
                    Add(columns[column], coefficients[column], sums, cells);
                }

                continue;
            }

            for (int first = 0, blockRows = cells.Length / coefficients.Length; first < sums.Length; first += blockRows)
            {
                var count = Math.Min(blockRows, sums.Length - first);
                designRows.FillGroup(group, first, count, cells, coefficients.Length);
                Add(cells, coefficients, sums.AsSpan(first, count));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(CompactColumn column, double coefficient, double[] sums, double[] scratch)
    {
        if (column is PackedColumn(var codes, var missing))
        {
            Genotypes.Unpack(codes, missing, 0, scratch.AsSpan(0, sums.Length));
            for (var row = 0; row < sums.Length; row++)
            {
                sums[row] += scratch[row] * coefficient;
            }

            return;
        }

        var (rows, values) = (SparseColumn)column;
        for (var index = 0; index < rows.Length; index++)
        {
            sums[rows[index]] += values[index] * coefficient;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<double> cells, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        for (var row = 0; row < sums.Length; row++)
        {
            var sum = sums[row];
            for (var column = 0; column < coefficients.Length; column++)
            {
                sum += cells[(row * coefficients.Length) + column] * coefficients[column];
            }

            sums[row] = sum;
        }
    }
}
