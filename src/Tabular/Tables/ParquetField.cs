using ParquetSharp;
using ParquetSharp.Schema;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>What a Parquet file's schema says about one of its top-level columns.</summary>
internal sealed class ParquetField
{
    private ParquetField(Node node, SchemaDescriptor schema)
    {
        Name = node.Name;
        IsOptional = node.Repetition == Repetition.Optional;
        using var type = TypeOf(node, out var kind);
        Kind = kind;
        if (node is not PrimitiveNode leaf || node.Repetition == Repetition.Repeated)
        {
            UnusableContent = Kind switch
            {
                LogicalTypeEnum.Map => "maps",
                LogicalTypeEnum.Variant => "variants",
                _ => Kind == LogicalTypeEnum.List || node.Repetition == Repetition.Repeated ? "lists" : "records",
            };
            return;
        }

        (Index, Storage, ByteLength) = (schema.ColumnIndex(node), leaf.PhysicalType, leaf.TypeLength);
        IsUnsigned = type is IntLogicalType { IsSigned: false };
        Scale = type switch
        {
            DecimalLogicalType number => number.Scale,
            TimeLogicalType time => DigitsOf(time.TimeUnit),
            TimestampLogicalType time => DigitsOf(time.TimeUnit),
            _ => 0,
        };
        UnusableContent = Kind switch
        {
            LogicalTypeEnum.Interval => "intervals of months, days and milliseconds",
            LogicalTypeEnum.Geometry or LogicalTypeEnum.Geography => "geometries",
            LogicalTypeEnum.Bson => "BSON documents",
            LogicalTypeEnum.Undefined => "values of an unknown logical type",
            _ => null,
        };
    }

    public string Name { get; }

    /// <summary>What the column holds, where that is neither numbers nor text.</summary>
    public string? UnusableContent { get; }

    /// <summary>The column's place among the leaves of the schema, by which row groups know it.</summary>
    public int Index { get; }

    public bool IsOptional { get; }

    public PhysicalType Storage { get; }

    public LogicalTypeEnum Kind { get; }

    /// <summary>Of each value in an array of fixed length.</summary>
    public int ByteLength { get; }

    public bool IsUnsigned { get; }

    /// <summary>The digits after the point, of a decimal or of a time in seconds.</summary>
    public int Scale { get; }

    public bool IsText => Storage == PhysicalType.ByteArray && Kind != LogicalTypeEnum.Decimal;

    public bool IsDeclaredText => Kind != LogicalTypeEnum.None;

    /// <summary>Whether it is stored as Arrow stores durations and pandas periods.</summary>
    public bool MayCountTime => Storage == PhysicalType.Int64 && Kind is LogicalTypeEnum.None or LogicalTypeEnum.Int;

    public static List<ParquetField> AllOf(SchemaDescriptor schema)
    {
        using var root = schema.GroupNode;
        return [.. Enumerable.Range(0, root.FieldCount).Select(place =>
        {
            using var node = root.Field(place);
            return new ParquetField(node, schema);
        })];
    }

    /// <summary>Null for the newest types, such as geometries. Arrow's .NET wrapper names those only in an exception.</summary>
    private static LogicalType? TypeOf(Node node, out LogicalTypeEnum kind)
    {
        try
        {
            var type = node.LogicalType;
            kind = type.Type;
            return type;
        }
        catch (ArgumentOutOfRangeException fault)
        {
            kind = Enum.TryParse(fault.ParamName?.Split(' ')[^1], out LogicalTypeEnum named) ? named : LogicalTypeEnum.Undefined;
            return null;
        }
    }

    private static int DigitsOf(TimeUnit unit) => unit switch { TimeUnit.Millis => 3, TimeUnit.Micros => 6, _ => 9 };
}
