namespace VgpencrCluster.Testing;

/// <summary>Compares numbers entry by entry, and names the first that is off.</summary>
internal static class Close
{
    public static void Absolute(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance) =>
        Compare(expected, actual, _ => tolerance);

    public static void Relative(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance) =>
        Compare(expected, actual, value => tolerance * Math.Abs(value));

    private static void Compare(IReadOnlyList<double> expected, IReadOnlyList<double> actual, Func<double, double> allowed)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Count, actual.Count);
        for (var index = 0; index < expected.Count; index++)
        {
            if (!(Math.Abs(expected[index] - actual[index]) <= allowed(expected[index])))
            {
                Assert.Fail($"Entry {index} is {actual[index]:R}, not {expected[index]:R} ± {allowed(expected[index]):G3}.");
            }
        }
    }
}
