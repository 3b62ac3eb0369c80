namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>A variable's far values beside its others. The summaries of a table's parts add up to the whole's.</summary>
/// <param name="Name">The variable's.</param>
/// <param name="Far">Often of no value.</param>
/// <param name="Others">Estimated from a sample where no value can be far.</param>
/// <param name="Gap">How many times as far from the median as any other value the nearest far one is.</param>
/// <param name="Farthest">That value.</param>
/// <param name="Row">Names its row.</param>
internal sealed record FarValues(string Name, Moments Far, Moments Others, double Gap, double Farthest, string Row)
{
    /// <summary>A long tail that multiplies the standard deviation by less than this seldom changes a selection.</summary>
    private const double HarmfulInflation = 5;

    /// <summary>Less is enough beyond a wide gap: such values are no tail, and alone decide a slope.</summary>
    private const double IsolatedInflation = 1.5, WideGap = 5;

    public static FarValues None(string name, Moments values) => new(name, default, values, double.MaxValue, 0, "");

    /// <summary>Warns once, of the worst first.</summary>
    public static void Report(IEnumerable<FarValues> variables, Action<Diagnostic> warn)
    {
        var found = variables.Where(far => far.IsHarmful()).OrderByDescending(far => far.Inflation()).ToList();
        if (found.Count > 0)
        {
            warn(new(Code.ExtremeValue,
                $"A few far values set the standard deviation of {Wording.List(found.Select(far => far.Describe().ToString()))}. Effects "
                + "among the other rows can then be dropped or misjudged, however strong. Correct a value that is a mistake, or count "
                + "it as missing if it is a code for that. If the values are real, take the logarithm of a measurement, or cap it."));
        }
    }

    public FarValues Then(FarValues later)
    {
        var others = Others.Then(later.Others);
        double Distance(FarValues part) => part.Far.Count == 0 ? 0 : Math.Abs(part.Farthest - others.Mean);
        var farther = Distance(later) > Distance(this) ? later : this;
        return farther with { Far = Far.Then(later.Far), Others = others, Gap = Math.Min(Gap, later.Gap) };
    }

    public bool IsHarmful() => Far.Count > 0 && Inflation() >= (Gap >= WideGap ? IsolatedInflation : HarmfulInflation);

    private double Inflation() => Math.Sqrt(Others.Then(Far).Variance / Others.Variance);

    private Sentence Describe() => Far.Count > 1
        ? (Sentence)$"{Name} ({Farthest:G6} in {Row} and {Far.Count - 1:N0} more make it {Inflation():G3} times as large)"
        : (Sentence)$"{Name} ({Farthest:G6} in {Row} makes it {Inflation():G3} times as large)";
}
