using System.Globalization;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Every cell is one double: a number, NaN where it is missing, or a NaN whose payload is the index of one of its
/// column's texts. So a column's type can be settled after the last row. A column of levels may also hold codes: NaNs
/// that index numbers such as 042, which are not written as <see cref="Format(double)"/> would write them.
/// </summary>
internal static class Cell
{
    public const double Missing = double.NaN;
    public const string True = "TRUE";
    public const string False = "FALSE";

    private const long TextTag = 0x7FFC_0000;
    private const long CodeTag = 0x7FFD_0000;
    private const int LongestNumber = 32;

    public static double OfText(int index) => BitConverter.Int64BitsToDouble((TextTag << 32) | (uint)index);

    public static bool IsText(double cell) => BitConverter.DoubleToInt64Bits(cell) >> 32 == TextTag;

    public static double OfCode(int index) => BitConverter.Int64BitsToDouble((CodeTag << 32) | (uint)index);

    public static bool IsCode(double cell) => BitConverter.DoubleToInt64Bits(cell) >> 32 == CodeTag;

    public static bool IsMissing(double cell) => double.IsNaN(cell) && !IsText(cell) && !IsCode(cell);

    /// <summary>The index of a text or of a code.</summary>
    public static int TextIndex(double cell) => (int)BitConverter.DoubleToInt64Bits(cell);

    /// <summary>Equal for equal cells, which the doubles are not. Both zeros share a key.</summary>
    public static long Key(double cell) => BitConverter.DoubleToInt64Bits(cell == 0 ? 0 : cell);

    public static string Format(double number) => (number == 0 ? 0 : number).ToString(CultureInfo.InvariantCulture);

    public static bool IsFormatOf(ReadOnlySpan<char> text, double number)
    {
        Span<char> format = stackalloc char[LongestNumber];
        return (number == 0 ? 0 : number).TryFormat(format, out var length, default, CultureInfo.InvariantCulture)
            && text.SequenceEqual(format[..length]);
    }

    /// <summary>As a CSV file would have it.</summary>
    public static string Format(DateTime time) =>
        time.ToString(
            time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);
}
