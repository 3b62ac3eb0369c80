using System.Globalization;

namespace VgpencrCluster.Core.Tables;

/// <summary>
/// Every cell is one double: a number, NaN where it is missing, or a NaN whose payload is the index of one of its
/// column's texts. So a column's type can be settled after the last row, in a single pass over the file.
/// </summary>
internal static class Cell
{
    public const double Missing = double.NaN;
    public const string True = "TRUE";
    public const string False = "FALSE";

    private const long TextTag = 0x7FFC_0000;

    public static double OfText(int index) => BitConverter.Int64BitsToDouble((TextTag << 32) | (uint)index);

    public static bool IsText(double cell) => BitConverter.DoubleToInt64Bits(cell) >> 32 == TextTag;

    public static bool IsMissing(double cell) => double.IsNaN(cell) && !IsText(cell);

    public static int TextIndex(double cell) => (int)BitConverter.DoubleToInt64Bits(cell);

    /// <summary>Equal for equal cells, which the doubles are not. Both zeros share a key.</summary>
    public static long Key(double cell) => BitConverter.DoubleToInt64Bits(cell == 0 ? 0 : cell);

    public static string Format(double number) => (number == 0 ? 0 : number).ToString(CultureInfo.InvariantCulture);

    /// <summary>As a CSV file would have it.</summary>
    public static string Format(DateTime time) =>
        time.ToString(
            time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);
}
