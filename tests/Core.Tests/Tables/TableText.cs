using System.Text;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Shows what was read as one line: texts in [], codes in angle brackets, missing values as '?', rows parted by '|'.</summary>
internal static class TableText
{
    public static string Read(string text, TableOptions? options = null, List<string>? warnings = null) =>
        Read(Encoding.UTF8.GetBytes(text), options, warnings);

    public static string ReadLevels(byte[] bytes) => Read(bytes, holdsLevels: true);

    public static string Read(
        byte[] bytes, TableOptions? options = null, List<string>? warnings = null, string[]? columns = null, bool holdsLevels = false)
    {
        Action<Diagnostic> warn = warnings is null ? warning => Assert.Fail(warning.Words()) : warning => warnings.Add(warning.Words());
        var request = new ColumnRequest(["y"], names => columns ?? names) { HoldsLevels = _ => holdsLevels };
        using var table = TableReader.Read(new MemoryStream(bytes), "data", options ?? new(), warn, request);
        var rows = Enumerable.Range(0, table.RowCount).Select(row => table.Columns.Select(column => Show(table, column, row)));
        return string.Join(
            '|', rows.Prepend(table.Columns.Select(column => column.Name)).Select(cells => string.Join(' ', cells)));
    }

    private static string Show(Table table, TableColumn column, int row)
    {
        var (cell, text) = (table.CellAt(column, row), table.TextAt(column, row));
        return Cell.IsText(cell) ? $"[{text}]" : Cell.IsMissing(cell) ? "?" : text == Cell.Format(cell) ? text : $"<{text}>";
    }
}
