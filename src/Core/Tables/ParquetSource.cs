using System.Globalization;
using System.Numerics;
using System.Text;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace VgpencrCluster.Core.Tables;

/// <summary>Reads a Parquet file, one column of one row group at a time.</summary>
internal static class ParquetSource
{
    private delegate void Setter<T>(RowBlock block, int row, T value);

    public static Table Read(Stream stream, string source, TableOptions options, ColumnRequest request, Action<string> warn)
    {
        try
        {
            var reader = ParquetReader.CreateAsync(stream, leaveStreamOpen: true).GetAwaiter().GetResult();
            return Read(reader, source, options, request, warn);
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // The library has no one exception for a file that it cannot read.
            var remedy = fault is NotSupportedException ? "Write it with other settings, or as CSV." : "It may be incomplete.";
            throw new InputException($"{source} cannot be read as Parquet: {fault.Message.TrimEnd('.')}. {remedy}", fault);
        }
    }

    private static Table Read(
        ParquetReader reader, string source, TableOptions options, ColumnRequest request, Action<string> warn)
    {
        var header = new TableHeader(reader.Schema.Fields.Select(field => field.Name), source, request, warn);
        var fields = reader.Schema.Fields.Where((_, place) => header.SlotOf(place) >= 0).ToList();
        var parser = new CellParser(NumberSyntax.Given(options) ?? NumberSyntax.Plain, options, request);
        var table = new Table(source, header.StoredNames, lineWord: null);
        return table.FilledBy(() =>
        {
            foreach (var group in reader.RowGroups.Where(group => group.RowCount > 0))
            {
                var rowCount = checked((int)group.RowCount);
                table.AppendByColumn(rowCount, column =>
                {
                    var block = new RowBlock([column], source, parser, rowCount);
                    return fields[column.Slot] is DataField { MaxRepetitionLevel: 0 } field
                        && TryFill(block, group, field, request.AsText)
                        ? block
                        : throw new InputException(
                            $"{source}: column {Wording.Quote(column.Name)} holds lists, records or another type that is neither "
                            + "number nor text. Leave it out of the formula.");
                });
            }

            var spelled = table.Columns.Where(column => column is { NumberCount: > 0, TextCount: 0 })
                .Where(column => ((DataField)fields[column.Slot]).ClrType == typeof(ReadOnlyMemory<char>))
                .Select(column => column.Name).ToList();
            if (spelled.Count > 0)
            {
                warn($"{source}: stored as text but read as numbers: {Wording.QuoteAll(spelled)}. For categories, use factor().");
            }
        });
    }

    private static bool TryFill(RowBlock block, ParquetRowGroupReader group, DataField field, bool asText)
    {
        using var data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        bool Fill<T>(Setter<T> set)
            where T : struct
        {
            if (data is not RawColumnData<T> typed)
            {
                return false;
            }

            // Nulls take no place among the values.
            var values = typed.Values;
            var levels = field.MaxDefinitionLevel > 0 ? typed.DefinitionLevels : [];
            for (int row = 0, next = 0; !block.IsFull; row++)
            {
                if (levels.IsEmpty || levels[row] == field.MaxDefinitionLevel)
                {
                    set(block, row, values[next++]);
                }
                else
                {
                    block.Set(row, 0, Cell.Missing);
                }

                block.EndRow(line: 0, isEmpty: false);
            }

            return true;
        }

        bool Texts<T>(Func<T, string?> format)
            where T : struct => Fill<T>((target, row, value) => target.Set(row, 0, format(value)));

        bool Printed<T>(string? pattern = null)
            where T : struct, IFormattable => Texts<T>(value => value.ToString(pattern, CultureInfo.InvariantCulture));

        bool Numbers<T>()
            where T : struct, INumber<T> =>
            asText ? Printed<T>() : Fill<T>((target, row, value) => target.Set(row, 0, double.CreateTruncating(value)));

        return Numbers<double>() || Numbers<float>() || Numbers<long>() || Numbers<int>() || Numbers<short>() || Numbers<sbyte>()
            || Numbers<ulong>() || Numbers<uint>() || Numbers<ushort>() || Numbers<byte>() || Numbers<decimal>()
            || Fill<ReadOnlyMemory<char>>((target, row, value) => target.Set(row, 0, value.Span))
            || Texts<ReadOnlyMemory<byte>>(value => Encoding.UTF8.GetString(value.Span))
            || Texts<bool>(value => value ? Cell.True : Cell.False)
            || Texts<DateTime>(Cell.Format) || Printed<DateOnly>("O") || Printed<TimeOnly>("O")
            || Printed<TimeSpan>() || Printed<Guid>();
    }
}
