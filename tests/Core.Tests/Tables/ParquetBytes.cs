using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.IO;
using ParquetSharp.Schema;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Writes Parquet files from stored values, so that a test decides every bit.</summary>
internal static class ParquetBytes
{
    public static Field Of<T>(string name, LogicalType type, params T?[] values)
        where T : unmanaged
    {
        var storage = default(T) switch
        {
            bool => PhysicalType.Boolean,
            int => PhysicalType.Int32,
            long => PhysicalType.Int64,
            float => PhysicalType.Float,
            double => PhysicalType.Double,
            _ => PhysicalType.Int96,
        };
        return new Field(new PrimitiveNode(name, Repetition.Optional, type, storage), writer => Write(writer, values));
    }

    public static Field Bytes(string name, LogicalType type, params byte[][] values) => new(
        new PrimitiveNode(name, Repetition.Optional, type, PhysicalType.ByteArray),
        writer => WritePinned(writer, values, (start, length) => new ByteArray(start, length)));

    public static Field Fixed(string name, LogicalType type, params byte[][] values) => new(
        new PrimitiveNode(name, Repetition.Optional, type, PhysicalType.FixedLenByteArray, values[0].Length),
        writer => WritePinned(writer, values, (start, _) => new FixedLenByteArray(start)));

    public static Field Strings(string name, params string[] values) =>
        Bytes(name, LogicalType.String(), [.. values.Select(System.Text.Encoding.UTF8.GetBytes)]);

    /// <summary>A record whose only member is the field.</summary>
    public static Field Record(string name, Field member) =>
        member with { Node = new GroupNode(name, Repetition.Required, [member.Node]) };

    public static byte[] File(params Field[] fields) => File(builder => builder, fields);

    public static byte[] File(Func<WriterPropertiesBuilder, WriterPropertiesBuilder> configure, params Field[] fields)
    {
        var stream = new MemoryStream();
        using var builder = new WriterPropertiesBuilder();
        using var properties = configure(builder).Build();
        using var schema = new GroupNode("schema", Repetition.Required, [.. fields.Select(field => field.Node)]);
        using var output = new ManagedOutputStream(stream, leaveOpen: true);
        using var file = new ParquetFileWriter(output, schema, properties);
        using (var group = file.AppendRowGroup())
        {
            foreach (var field in fields)
            {
                using var column = group.NextColumn();
                field.Write(column);
            }
        }

        file.Close();
        return stream.ToArray();
    }

    private static void Write<T>(ColumnWriter writer, T?[] values)
        where T : unmanaged => ((ColumnWriter<T>)writer).WriteBatch(
        values.Length, [.. values.Select(value => (short)(value is null ? 0 : 1))], [], [.. values.OfType<T>()]);

    private static void WritePinned<T>(ColumnWriter writer, byte[][] values, Func<IntPtr, int, T> point)
        where T : unmanaged
    {
        var pins = Array.ConvertAll(values, value => GCHandle.Alloc(value, GCHandleType.Pinned));
        Write<T>(writer, [.. pins.Select((pin, row) => point(pin.AddrOfPinnedObject(), values[row].Length))]);
        Array.ForEach(pins, pin => pin.Free());
    }

    internal sealed record Field(Node Node, Action<ColumnWriter> Write);
}
