using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms.Wide;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>The memory that one running unit takes.</summary>
internal static class SlotMemory
{
    public static double Bytes(DatasetStorage storage, double rows, GroupLayout groups, FitOptions options)
    {
        var columns = FittedColumns(rows, groups, options);
        var (squares, vectors) = options.Scope().Memory(rows, groups, columns);
        var matrices = IsWide(storage, rows, columns, options) ? (1.2 * rows * columns) + (2 * rows * rows) : squares * columns * columns;
        if (!options.Family.FitsFromMoments)
        {
            // The training and the held-out rows, the links of a batch of solutions, and the likelihood's vectors.
            matrices += Math.Min(1.1 * rows * columns, 2.0 * RowBatches.MostValues) + ((IScorer.UsualBatch + 24) * rows);
        }

        matrices += options.HasBackground ? OfBackground(storage, rows, groups) : 0;
        var blocks = 3 * Enumerable.Range(0, groups.Count).Sum(group => (double)groups.Size(group) * groups.Size(group));
        return sizeof(double) * (matrices + (options.Method.SquareMatrices * columns * columns) + blocks + vectors);
    }

    public static void RefuseTooLarge(DatasetStorage storage, int rows, GroupLayout groups, FitOptions options, Names names)
    {
        var (needed, available) = (Bytes(storage, rows, groups, options), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var (columns, factored) = (FittedColumns(rows, groups, options), options.HasBackground ? Factored(storage, rows, groups) : 0);
        var largestMatrix = 1.1 * Math.Max(
            factored * factored,
            columns * (IsWide(storage, rows, columns, options) && options.Method.SquareMatrices == 0 ? rows : columns));
        if (needed > available || largestMatrix > Array.MaxLength)
        {
            var limit = needed > available ? $"{available / 1e9:N1} GB is available" : "one matrix can hold 15 GB at most";
            var remedy = !options.HasBackground ? (Sentence)$"Use fewer columns."
                : $"The hybrid prior's memory grows with the square of the rows or of the columns, whichever are fewer. "
                    + $"Use fewer of those, or leave out {UserOption.Prior}.";
            var otherRemedy = largestMatrix > Array.MaxLength ? "" : " Or give this process more memory, even if workers make the fits.";
            throw new InputException(Code.TooLarge,
                $"A fit of {groups.Columns:N0} columns on the {rows:N0} rows of {names.Source} "
                + $"needs about {needed / 1e9:N1} GB, and {limit}. "
                + $"{remedy}{otherRemedy}",
                needed > available ? new InsufficientMemoryException() : null);
        }
    }

    /// <summary>With the response and the constant.</summary>
    public static double FittedColumns(double rows, GroupLayout groups, FitOptions options) =>
        2 + options.Scope().FittedColumns(rows, groups);

    /// <summary>
    /// A kernel is held for all rows, for the training rows and as a factor. The slots of a process share the first, but one may be alone.
    /// Cross-products are held as a factor and its inverse, and a screened design has none otherwise.
    /// </summary>
    public static double OfBackground(DatasetStorage storage, double rows, GroupLayout groups)
    {
        var size = Factored(storage, rows, groups);
        var tested = Math.Min(groups.Columns, ClearGroups.WholeColumns);
        var squares = Background.UsesKernel(storage, rows, groups.Columns) ? 2.6 : storage == DatasetStorage.Columns ? 5.6 : 1.6;
        return (squares * size * size) + (3 * tested * (size + tested));
    }

    private static double Factored(DatasetStorage storage, double rows, GroupLayout groups) =>
        Background.UsesKernel(storage, rows, groups.Columns) ? rows : groups.Columns;

    private static bool IsWide(DatasetStorage storage, double rows, double columns, FitOptions options) =>
        options.Family.FitsFromMoments ? storage == DatasetStorage.RowsAlone : WideForm.Suits(rows, columns);
}
