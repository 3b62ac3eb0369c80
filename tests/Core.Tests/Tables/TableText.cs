using System.Text;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Shows what was read as one line: texts in brackets, missing values as '?', rows parted by '|'.</summary>
internal static class TableText
{
    public static string Read(string text, TableOptions? options = null, List<string>? warnings = null) =>
        Read(Encoding.UTF8.GetBytes(text), options, warnings);

    public static string Read(byte[] bytes, TableOptions? options = null, List<string>? warnings = null, string[]? columns = null)
    {
        Action<string> warn = warnings is null ? warning => Assert.Fail(warning) : warnings.Add;
        var request = new ColumnRequest(["y"], names => columns ?? names);
        using var table = TableReader.Read(new MemoryStream(bytes), "data", options ?? new(), warn, request);
        string Show(TableColumn column, double cell) =>
            Cell.IsText(cell) ? $"[{column.Format(cell)}]" : Cell.IsMissing(cell) ? "?" : column.Format(cell);
        var rows = Enumerable.Range(0, table.RowCount)
            .Select(row => table.Columns.Select(column => Show(column, table.CellAt(column, row))));
        return string.Join(
            '|', rows.Prepend(table.Columns.Select(column => column.Name)).Select(cells => string.Join(' ', cells)));
    }
}
