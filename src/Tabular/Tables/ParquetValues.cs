using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using Int96 = ParquetSharp.Int96;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Parquet's decimals, times and bytes, as a CSV file would have them.</summary>
internal static class ParquetValues
{
    private const long SecondsPerDay = 86_400;
    private const long NanosPerSecond = 1_000_000_000;
    private const int JulianDayOf1970 = 2_440_588;
    private const int DayNumberOf1970 = 719_162;
    private const int DaysIn400Years = 146_097;
    private const int MostDecimalScale = 28;

    private static readonly BigInteger MostDecimal = new(decimal.MaxValue);

    /// <summary>
    /// By way of <see cref="decimal"/> where that can hold the value. Its last bit can differ from that of the nearest
    /// double, and journals know their data by those bits.
    /// </summary>
    public static double Decimal(BigInteger unscaled, int scale, bool keepsZeros)
    {
        while (!keepsZeros && scale > 0 && BigInteger.DivRem(unscaled, 10) is { Remainder.IsZero: true } shorter)
        {
            (unscaled, scale) = (shorter.Quotient, scale - 1);
        }

        if (scale <= MostDecimalScale && BigInteger.Abs(unscaled) <= MostDecimal)
        {
            return (double)Scaled(unscaled, scale);
        }

        var (whole, fraction) = BigInteger.DivRem(unscaled, BigInteger.Pow(10, scale));
        return scale <= MostDecimalScale && BigInteger.Abs(whole) < MostDecimal
            ? (double)((decimal)whole + Scaled(fraction, scale))
            : double.Parse(DecimalText(unscaled, scale), CultureInfo.InvariantCulture);
    }

    /// <summary>Without the zeros that only fill the column's scale.</summary>
    public static string DecimalText(BigInteger unscaled, int scale)
    {
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        return (unscaled.Sign < 0 ? "-" : "") + digits.Insert(digits.Length - scale, ".").TrimEnd('0').TrimEnd('.');
    }

    /// <summary>From days since 1970. The calendar repeats every 400 years, which reaches years that .NET lacks.</summary>
    public static string Date(long days)
    {
        var (cycles, day) = FloorDivide(days + DayNumberOf1970, DaysIn400Years);
        var date = DateOnly.FromDayNumber((int)day);
        return string.Create(CultureInfo.InvariantCulture, $"{date.Year + (400 * cycles):D4}-{date.Month:D2}-{date.Day:D2}");
    }

    /// <summary>From a count since midnight, in seconds with <paramref name="scale"/> digits after the point.</summary>
    public static string Time(long count, int scale)
    {
        var (seconds, nanos) = SecondsOf(count, scale);
        return Clock(seconds, nanos);
    }

    public static string Timestamp(long count, int scale)
    {
        var (seconds, nanos) = SecondsOf(count, scale);
        return Moment(seconds, nanos);
    }

    /// <summary>Nanoseconds and a Julian day. Spark's microseconds overflow for far dates, and overflow back here.</summary>
    public static string Timestamp(Int96 value)
    {
        var (microsOfDay, rest) = FloorDivide(((long)value.B << 32) | (uint)value.A, 1000);
        var (seconds, nanos) = SecondsOf(unchecked((((long)value.C - JulianDayOf1970) * SecondsPerDay * 1_000_000) + microsOfDay), 6);
        return Moment(seconds, nanos + rest);
    }

    /// <summary>Bytes that are no text come in hexadecimal, so that different values stay different.</summary>
    public static string Text(ReadOnlySpan<byte> bytes, bool isDeclaredText) =>
        Utf8.IsValid(bytes) && (isDeclaredText || bytes.IsEmpty || IsPrintable(bytes.TrimEnd((byte)0)))
            ? Encoding.UTF8.GetString(bytes)
            : "0x" + Convert.ToHexString(bytes);

    private static decimal Scaled(BigInteger unscaled, int scale)
    {
        var digits = (UInt128)BigInteger.Abs(unscaled);
        return new decimal((int)digits, (int)(digits >> 32), (int)(digits >> 64), unscaled.Sign < 0, (byte)scale);
    }

    private static bool IsPrintable(ReadOnlySpan<byte> bytes) =>
        bytes.ContainsAnyExceptInRange((byte)0, (byte)0x1F)
        && !bytes.ContainsAnyInRange((byte)0, (byte)8) && !bytes.ContainsAnyInRange((byte)0x0E, (byte)0x1F);

    private static string Moment(long seconds, long nanos)
    {
        var (days, secondOfDay) = FloorDivide(seconds, SecondsPerDay);
        return secondOfDay == 0 && nanos == 0 ? Date(days) : $"{Date(days)} {Clock(secondOfDay, nanos)}";
    }

    private static string Clock(long seconds, long nanos) =>
        string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:D2}:{seconds / 60 % 60:D2}:{seconds % 60:D2}.{nanos:D9}")
            .TrimEnd('0').TrimEnd('.');

    private static (long Seconds, long Nanos) SecondsOf(long count, int scale)
    {
        var perSecond = scale switch { 3 => 1000, 6 => 1_000_000, _ => NanosPerSecond };
        var (seconds, fraction) = FloorDivide(count, perSecond);
        return (seconds, fraction * (NanosPerSecond / perSecond));
    }

    private static (long Quotient, long Remainder) FloorDivide(long value, long divisor)
    {
        var (quotient, remainder) = Math.DivRem(value, divisor);
        return remainder < 0 ? (quotient - 1, remainder + divisor) : (quotient, remainder);
    }
}
