namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>A vector that takes only as much memory as it has values other than 0, until it is asked for whole.</summary>
/// <param name="length">Of the whole.</param>
/// <param name="places">Those that are not 0, in ascending order.</param>
/// <param name="values">One for each place.</param>
internal sealed class SparseVector(int length, int[] places, double[] values)
{
    private double[]? _dense;

    public int Length => length;

    public int[] Places => places;

    public double[] Values => values;

    /// <summary>Made on first use, and then kept. It must not be changed.</summary>
    public double[] Dense => _dense ??= ToArray();

    public double this[int place] => _dense?[place] ?? (Array.BinarySearch(places, place) is >= 0 and var found ? values[found] : 0);

    public static implicit operator SparseVector(double[] dense) => Of(dense.Length, dense, place => place);

    /// <summary>From some of its elements, whose places must ascend.</summary>
    public static SparseVector Of(int length, ReadOnlySpan<double> some, Func<int, int> placeOf)
    {
        var count = some.Length - some.Count(0);
        var (places, values) = (new int[count], new double[count]);
        for (int found = 0, at = 0; found < count; found++, at++)
        {
            at += some[at..].IndexOfAnyExcept(0);
            (places[found], values[found]) = (placeOf(at), some[at]);
        }

        return new(length, places, values);
    }

    public double[] ToArray()
    {
        var dense = new double[length];
        for (var index = 0; index < places.Length; index++)
        {
            dense[places[index]] = values[index];
        }

        return dense;
    }
}
