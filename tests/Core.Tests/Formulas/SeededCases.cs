using CsCheck;

namespace VgpencrCluster.Core.Tests.Formulas;

internal static class SeededCases
{
    public static Gen<T> Among<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>The same cases in every run. CsCheck's own Sample fixes the seed of the first case only.</summary>
    public static IEnumerable<T> Cases<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 20);
        return Enumerable.Range(0, count).Select(_ => generator.Generate(random, null, out var _));
    }
}
