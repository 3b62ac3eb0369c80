using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace VgpencrCluster.Core;

/// <summary>Checks and copies what callers of the public API pass in.</summary>
internal static class Arguments
{
    public static void Require(bool holds, string message, string name)
    {
        if (!holds)
        {
            throw new ArgumentException(message, name);
        }
    }

    public static T InRange<T>(T value, bool isInRange, string range, [CallerMemberName] string name = "") =>
        isInRange ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be {range}.");

    public static double Positive(double value, [CallerMemberName] string name = "") =>
        InRange(value, value > 0 && double.IsFinite(value), "positive and finite", name);

    public static int AtLeast(int value, int least, [CallerMemberName] string name = "") =>
        InRange(value, value >= least, $"{least} or more", name);

    /// <summary>Takes one value for each of the design's rows or columns.</summary>
    public static T[] Copy<T>(IEnumerable<T> values, int count, string dimension, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        T[] copy = [.. values];
        Require(copy.Length == count, $"{name} has {copy.Length} values, but x has {count} {dimension}.", name);
        return copy;
    }

    public static void RequireFinite(double[] values, string name, int? row = null)
    {
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is var index and >= 0)
        {
            var place = row is null ? $"{index}" : $"{row}, {index}";
            throw new ArgumentException(
                Invariant($"{name}[{place}] is {values[index]}. Drop or impute rows with missing values first."), name);
        }
    }

    public static double[][] Rows(Matrix<double> x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.ToRowArrays();
    }

    public static double[][] Rows(double[,] x)
    {
        ArgumentNullException.ThrowIfNull(x);
        var rows = new double[x.GetLength(0)][];
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] = new double[x.GetLength(1)];
            for (var column = 0; column < rows[row].Length; column++)
            {
                rows[row][column] = x[row, column];
            }
        }

        return rows;
    }
}
