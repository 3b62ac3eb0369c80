using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Turns the stored values of one flat Parquet column into cells.</summary>
internal sealed class ParquetColumn(ParquetField field, TableColumn column, string source, CellParser parser, bool asText)
{
    private const int BlockRows = 1 << 15;
    private const long ManyDigits = 1_000_000_000_000_000;

    // --na=-999.9 means the nearest value that the column can store.
    private readonly double[] _missing = parser.MissingNumbers(
        code => field.Kind == LogicalTypeEnum.Float16 ? (double)(Half)code : (float)code);

    private byte[] _bytes = [];

    private delegate void Setter<T>(RowBlock block, T value);

    /// <summary>Each block is valid until the next is asked for.</summary>
    public IEnumerable<RowBlock> Read(RowGroupReader group, int rowCount) => field.Storage switch
    {
        PhysicalType.Double => Read<double>(group, rowCount, SetFloat),
        PhysicalType.Float => Read<float>(group, rowCount, SetNarrowFloat),
        PhysicalType.Int32 => Read<int>(group, rowCount, (block, value) => SetInteger(block, field.IsUnsigned ? (uint)value : value)),
        PhysicalType.Int64 => Read<long>(group, rowCount, SetInteger),
        PhysicalType.Int96 => Read<Int96>(group, rowCount, (block, value) => SetText(block, ParquetValues.Timestamp(value))),
        PhysicalType.Boolean => Read<bool>(group, rowCount, (block, value) => SetText(block, value ? Cell.True : Cell.False)),
        PhysicalType.ByteArray => Read<ByteArray>(group, rowCount, (block, value) => SetBytes(block, value.Pointer, value.Length)),
        _ => Read<FixedLenByteArray>(group, rowCount, (block, value) => SetBytes(block, value.Pointer, field.ByteLength)),
    };

    private static void SetText(RowBlock block, string text) => block.Set(block.RowCount, 0, text);

    private static void SetNumber(RowBlock block, double number) => block.Set(block.RowCount, 0, number);

    private IEnumerable<RowBlock> Read<T>(RowGroupReader group, int rowCount, Setter<T> set)
        where T : unmanaged
    {
        using var reader = group.Column(field.Index);
        for (var left = rowCount; left > 0; left -= BlockRows)
        {
            var count = Math.Min(left, BlockRows);
            using var block = new RowBlock([column], source, parser, count);
            Fill(block, count, (ColumnReader<T>)reader, set);
            yield return block;
        }
    }

    private void Fill<T>(RowBlock block, int count, ColumnReader<T> reader, Setter<T> set)
        where T : unmanaged
    {
        var values = ArrayPool<T>.Shared.Rent(count);
        var levels = ArrayPool<short>.Shared.Rent(count);
        while (!block.IsFull)
        {
            // A batch ends with its page, and its byte arrays point into that page.
            var wanted = count - block.RowCount;
            var defined = levels.AsSpan(0, field.IsOptional ? wanted : 0);
            var rows = reader.ReadBatch(wanted, defined, [], values.AsSpan(0, wanted), out var read);
            var filled = field.IsOptional ? rows - defined[..(int)rows].Count((short)0) : rows;
            if (rows == 0 || read != filled)
            {
                throw new InvalidDataException($"column {Wording.Quote(column.Name)} has fewer values than the file has rows");
            }

            // Nulls take no place among the values.
            for (int row = 0, next = 0; row < rows; row++)
            {
                if (field.IsOptional && levels[row] == 0)
                {
                    SetNumber(block, Cell.Missing);
                }
                else
                {
                    set(block, values[next++]);
                }

                block.EndRow(line: 0, isEmpty: false);
            }
        }

        ArrayPool<T>.Shared.Return(values);
        ArrayPool<short>.Shared.Return(levels);
    }

    private void SetFloat<T>(RowBlock block, T value)
        where T : IFloatingPoint<T>
    {
        if (asText)
        {
            SetText(block, value.ToString(null, CultureInfo.InvariantCulture));
        }
        else
        {
            SetNumber(block, double.CreateTruncating(value));
        }
    }

    private void SetNarrowFloat<T>(RowBlock block, T value)
        where T : struct, IFloatingPointIeee754<T> =>
        SetFloat(block, _missing.Length > 0 && T.IsFinite(value) && _missing.Contains(double.CreateTruncating(value)) ? T.NaN : value);

    private void SetInteger(RowBlock block, long value)
    {
        switch (field.Kind)
        {
            case LogicalTypeEnum.Date:
                SetText(block, ParquetValues.Date(value));
                break;
            case LogicalTypeEnum.Time:
                SetText(block, ParquetValues.Time(value, field.Scale));
                break;
            case LogicalTypeEnum.Timestamp:
                SetText(block, ParquetValues.Timestamp(value, field.Scale));
                break;
            case LogicalTypeEnum.Decimal:
                SetDecimal(block, value);
                break;
            case var _ when asText || (column.KeepsCodes && value is >= ManyDigits or < 0):
                SetText(block, (field.IsUnsigned ? (ulong)value : (Int128)value).ToString(CultureInfo.InvariantCulture));
                break;
            default:
                SetNumber(block, field.IsUnsigned ? (ulong)value : (double)value);
                break;
        }
    }

    private void SetDecimal(RowBlock block, BigInteger unscaled)
    {
        var number = ParquetValues.Decimal(unscaled, field.Scale, field.Storage is PhysicalType.Int32 or PhysicalType.Int64);
        if (asText)
        {
            SetText(block, ParquetValues.DecimalText(unscaled, field.Scale));
        }
        else if (column.KeepsCodes)
        {
            block.SetCode(block.RowCount, 0, ParquetValues.DecimalText(unscaled, field.Scale), number);
        }
        else
        {
            SetNumber(block, number);
        }
    }

    private void SetBytes(RowBlock block, IntPtr start, int length)
    {
        _bytes = length > _bytes.Length ? new byte[length] : _bytes;
        if (length > 0)
        {
            Marshal.Copy(start, _bytes, 0, length);
        }

        var bytes = _bytes.AsSpan(0, length);
        switch (field.Kind)
        {
            case LogicalTypeEnum.Decimal:
                SetDecimal(block, new BigInteger(bytes, isBigEndian: true));
                break;
            case LogicalTypeEnum.Float16:
                SetNarrowFloat(block, BinaryPrimitives.ReadHalfLittleEndian(bytes));
                break;
            case LogicalTypeEnum.Uuid:
                SetText(block, new Guid(bytes, bigEndian: true).ToString());
                break;
            default:
                SetText(block, ParquetValues.Text(bytes, field.IsDeclaredText));
                break;
        }
    }
}
