using System.Text;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Output;

internal static class CsvTable
{
    public static CsvTable<T> Of<T>(IEnumerable<T> rows) => new(rows);
}

/// <summary>A result file, in which each column's name stands beside its value.</summary>
internal sealed class CsvTable<T>(IEnumerable<T> rows)
{
    private readonly List<(string Name, Action<CsvOutput, T> Write)> _columns = [];

    /// <summary>Null is written as NA.</summary>
    public CsvTable<T> Number(string name, Func<T, double?> value) => Add(name, (csv, row) => csv.Number(value(row) ?? double.NaN));

    public CsvTable<T> Text(string name, Func<T, string> value) => Add(name, (csv, row) => csv.Text(value(row)));

    public CsvTable<T> Flag(string name, Func<T, bool> value) => Text(name, row => value(row) ? "true" : "false");

    /// <summary>Adds the same columns for each of the items.</summary>
    public CsvTable<T> ForEach<TItem>(IEnumerable<TItem> items, Func<CsvTable<T>, TItem, CsvTable<T>> add) => items.Aggregate(this, add);

    public void Write(Stream stream)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false));
        var csv = new CsvOutput(text).Header([.. _columns.Select(column => column.Name)]);
        foreach (var row in rows)
        {
            _columns.ForEach(column => column.Write(csv, row));
            csv.EndRow();
        }
    }

    private CsvTable<T> Add(string name, Action<CsvOutput, T> write)
    {
        _columns.Add((name, write));
        return this;
    }
}
