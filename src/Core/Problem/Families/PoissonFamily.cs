using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class PoissonFamily() : LikelihoodFamily(ResponseFamily.Poisson, ResponseShape.Number, new(
    "log mean", "rate ratio", "no count above 0", "single out rows whose counts are all 0")
{
    Variation = "deviance",
})
{
    public override double SignalScale => 0.5;

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        var counts = rows.Response;
        names.RefuseAny(counts, count => count < 0, "a count cannot be negative");
        if (Array.FindIndex(counts, count => !double.IsInteger(count)) is >= 0 and var row)
        {
            warn(new(Code.FractionalCounts,
                $"{names.Locate(row)}: the count {names.Value} is {counts[row]}, and is not a whole number in "
                + $"{Wording.Count(counts.Count(count => !double.IsInteger(count)), "row")}. "
                + $"For a rate, make the count the response, and the logarithm of the exposure an offset: offset(log(exposure))."));
        }

        names.RefuseConstant(counts);
    }

    public override Predicate<int>[] SeparableOutcomes(Outcomes rows) => [row => rows.Response[row] > 0];

    /// <summary>A row of an aggregated table holds many events, but few such rows cannot bear many columns.</summary>
    public override double InformativeEvents(Outcomes rows) => EventCount(rows) is var count && count > 0
        ? Math.Clamp(rows.Response.Sum(), count, 4 * count)
        : 0;

    /// <summary>A long exposure explains a large count. A short one does not make a count large.</summary>
    public override double[] Magnitudes(double[] response, double[]? offsets) =>
        offsets?.Order().ElementAt(offsets.Length / 2) is { } median
            ? [.. response.Zip(offsets, (count, offset) => count / Math.Exp(Math.Max(0, offset - median)))]
            : response;

    public override (double, bool) Draw(double signal, double centre, SeededRandom random) =>
        (ResponseDraws.Count(Elementary.Exp(0.5 + (SignalScale * (signal - centre))), random), false);

    public override Likelihood Likelihood(Outcomes ordered) => new PoissonLikelihood(ordered);
}
