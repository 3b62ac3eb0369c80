using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Penalties;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Planning;

/// <summary>The memory that one running unit takes.</summary>
internal static class SlotMemory
{
    public static double Bytes(DatasetForm form, double rows, GroupLayout groups, Method method)
    {
        double columns = groups.Columns + 2;
        var matrices = form == DatasetForm.Wide ? (1.2 * rows * columns) + (2 * rows * rows) : 4 * columns * columns;
        var blocks = 3 * Enumerable.Range(0, groups.Count).Sum(group => (double)groups.Size(group) * groups.Size(group));
        return sizeof(double) * (matrices + (method.SquareMatrices * columns * columns) + blocks + (1000 * columns) + (4 * rows));
    }

    public static void RefuseTooLarge(DatasetForm form, int rows, GroupLayout groups, Method method, Names names)
    {
        var (needed, available) = (Bytes(form, rows, groups, method), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var largestMatrix =
            1.1 * (groups.Columns + 2.0) * (form == DatasetForm.Wide && method.SquareMatrices == 0 ? rows : groups.Columns);
        if (needed > available || largestMatrix > Array.MaxLength)
        {
            var limit = needed > available ? $"{available / 1e9:N1} GB is available" : "one matrix can hold 15 GB at most";
            throw new InputException(Code.TooLarge,
                $"A fit of {groups.Columns:N0} columns on the {rows:N0} rows of {names.Source} "
                + $"needs about {needed / 1e9:N1} GB, and {limit}. "
                + "Use fewer columns.");
        }
    }
}
