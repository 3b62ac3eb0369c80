using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Parquet has no types for categoricals and durations. It stores them as strings and integers, and Arrow and pandas note in the
/// file's metadata what they were.
/// </summary>
internal sealed class ArrowTypes : IDisposable
{
    private readonly FileReader _reader;
    private readonly ParquetFileReader _file;
    private readonly HashSet<string> _categoricals;

    private ArrowTypes(Stream stream, ParquetFileReader file, IEnumerable<ParquetField> used, HashSet<string> categoricals)
    {
        (_file, _categoricals) = (file, categoricals);
        using var properties = ArrowReaderProperties.GetDefault();

        // A batch of one row has its row group's whole dictionary.
        (properties.BatchSize, properties.UseThreads, properties.PreBuffer) = (1, false, false);
        foreach (var field in used.Where(field => field.IsText && categoricals.Contains(field.Name)))
        {
            properties.SetReadDictionary(field.Index, true);
        }

        _reader = new FileReader(stream, arrowProperties: properties, leaveOpen: true);
    }

    /// <summary>Marks the columns that are factors, and refuses those whose numbers mean nothing without their unit.</summary>
    public static void Apply(
        Stream stream, ParquetFileReader file, List<(ParquetField Field, TableColumn Column)> used, CellParser parser, string source,
        Action<Diagnostic> warn)
    {
        var notes = file.FileMetaData.KeyValueMetadata;
        var categoricals = PandasCategoricals(notes.GetValueOrDefault("pandas"));
        foreach (var (field, column) in used.Where(each => categoricals.Contains(each.Field.Name)))
        {
            // Arrow keeps the order only of strings.
            column.LevelOrder = field.Storage == PhysicalType.Boolean ? null : LevelOrder.Unordered;
        }

        used = used.FindAll(each => each.Field.IsText || each.Field.MayCountTime);
        if (used.Count == 0 || (categoricals.Count == 0 && !notes.ContainsKey("ARROW:schema")))
        {
            return;
        }

        using var types = Open(stream, file, used.Select(each => each.Field), categoricals, source, warn);
        used.ForEach(each => types?.Apply(each.Field, each.Column, parser, source, warn));
    }

    public void Dispose() => _reader.Dispose();

    /// <summary>One column of a type that Arrow lacks, such as polars' 128-bit integers, hides the types of all.</summary>
    private static ArrowTypes? Open(
        Stream stream, ParquetFileReader file, IEnumerable<ParquetField> used, HashSet<string> categoricals, string source,
        Action<Diagnostic> warn)
    {
        try
        {
            return new ArrowTypes(stream, file, used, categoricals);
        }
        catch (ParquetException)
        {
            warn(new(Code.LayoutAssumed,
                $"{source}: its Arrow schema cannot be read. So a categorical counts as plain text, and a duration as a number in the "
                + "unit that the file stores. If you use either, write the file again with only the columns that you need."));
            return null;
        }
    }

    private static HashSet<string> PandasCategoricals(string? note)
    {
        try
        {
            using var json = JsonDocument.Parse(note ?? """{"columns": []}""");
            return
            [
                .. json.RootElement.GetProperty("columns").EnumerateArray()
                    .Where(column => column.GetProperty("pandas_type").ValueEquals("categorical"))
                    .Select(column => (column.TryGetProperty("field_name", out var name) ? name : column.GetProperty("name")).ToString()),
            ];
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // Arrow's own schema still names the categoricals of strings.
            return [];
        }
    }

    private static string? CountedTime(Field type) => type.DataType switch
    {
        DurationType { Unit: var unit } => $"durations in {unit.ToString().ToLowerInvariant()}s",
        _ => type.Metadata?.GetValueOrDefault("ARROW:extension:name") == "pandas.period" ? "periods, as counts since 1970" : null,
    };

    private void Apply(ParquetField field, TableColumn column, CellParser parser, string source, Action<Diagnostic> warn)
    {
        var type = _reader.SchemaManifest.GetColumnField(field.Index).Field;
        if (CountedTime(type) is { } content)
        {
            throw new InputException(Code.UnusableColumn,
                $"{source}: column {Wording.Quote(field.Name)} holds {content}, and another file may count them in another unit. "
                + "Turn it into plain numbers, such as days, or leave it out of the formula. "
                + "A model that is already fitted needs the unit of its training data.");
        }

        if (type.DataType is DictionaryType dictionary)
        {
            var order = HasOrder(type, dictionary) ? ReadOrder(field, parser) : LevelOrder.Unordered;
            (column.LevelOrder, column.KeepsCodes) = (order ?? LevelOrder.Unordered, true);
            if (order is null && (dictionary.Ordered || _categoricals.Contains(field.Name)))
            {
                warn(LevelOrder.Lost(source, column.Name, "is a categorical, but the file does not keep the order of its levels"));
            }
        }
    }

    /// <summary>In polars only an Enum has one. The dictionary of its Categorical lists the values as they came.</summary>
    private bool HasOrder(Field type, DictionaryType dictionary)
    {
        var notes = string.Concat(type.Metadata?.Select(note => note.Key + (note.Value == "ENUM" ? note.Value : "")) ?? []);
        return dictionary.Ordered || notes.Contains("ENUM", StringComparison.Ordinal)
            || !(notes.Contains("_PL_CATEGORICAL", StringComparison.Ordinal) || IsWrittenBy("Polars"));
    }

    /// <summary>Null where the file has no dictionary, or one that Rust's writer has made anew from the rows.</summary>
    private LevelOrder? ReadOrder(ParquetField field, CellParser parser)
    {
        var order = LevelOrder.Unordered;
        for (var index = 0; index < _reader.NumRowGroups; index++)
        {
            using var group = _file.RowGroup(index);
            using var chunk = group.MetaData.GetColumnChunkMetaData(field.Index);
            if (group.MetaData.NumRows == 0)
            {
                continue;
            }

            if (IsWrittenBy("parquet-rs") || !chunk.Encodings.Any(used => used is Encoding.RleDictionary or Encoding.PlainDictionary))
            {
                return null;
            }

            using var batches = _reader.GetRecordBatchReader([index], [field.Index]);
            using var batch = batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
            if (batch?.Column(0) is DictionaryArray { Dictionary: BinaryArray levels })
            {
                order = order.Then(LevelOrder.Of(Enumerable.Range(0, levels.Length)
                    .Select(level => parser.SpellingOf(ParquetValues.Text(levels.GetBytes(level), field.IsDeclaredText)))));
            }
        }

        return order;
    }

    private bool IsWrittenBy(string writer) => _file.FileMetaData.CreatedBy.StartsWith(writer, StringComparison.Ordinal);
}
