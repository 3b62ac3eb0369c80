using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Core;

/// <summary>P-values that allow for selection, and intervals for the groups that are kept or significant.</summary>
public sealed class InferenceResult
{
    private readonly Findings _findings;
    private readonly GroupedData _data;

    internal InferenceResult(Findings findings, GroupedData data, IEnumerable<Diagnostic> warnings)
    {
        (_findings, _data) = (findings, data);
        PValues = data.Groups.Zip(findings.PValues).ToDictionary().AsReadOnly();
        OwnPValues = findings.OwnPValues.ToDictionary(entry => data.Groups[entry.Key], entry => entry.Value).AsReadOnly();
        Frequencies = data.Groups.Zip(findings.Frequencies).ToDictionary().AsReadOnly();
        Intervals = findings.Fits.SelectMany(fit => data.Members[fit.Key].Zip(fit.Value.Intervals)).ToDictionary().AsReadOnly();
        Sets = [.. findings.Sets.Sets.Select(set => new CredibleSet(set.Groups.Select(group => data.Groups[group]), set.Probabilities))];
        var ofIntervals = IntervalWarnings.Of([.. Intervals.Select(entry => ($"column {entry.Key} of x", entry.Value))], findings);
        Warnings = [.. warnings.Concat(ofIntervals).Select(LibraryWording.Of)];
    }

    /// <summary>
    /// For each group, a family-wise p-value: the chance that any group without an effect gets one below α is at most α. The kept
    /// groups are a family of their own.
    /// </summary>
    public IReadOnlyDictionary<string, double> PValues { get; }

    /// <summary>For each kept group, the p-value of its own test, which does not grow with the number of kept groups.</summary>
    public IReadOnlyDictionary<string, double> OwnPValues { get; }

    /// <summary>For each group, the share of the halves that select it.</summary>
    public IReadOnlyDictionary<string, double> Frequencies { get; }

    /// <summary>For each column of a kept or significant group, by its index in x: its coefficient, on the scale of the link.</summary>
    public IReadOnlyDictionary<int, Interval> Intervals { get; }

    /// <summary>
    /// A set for each clear effect, the strongest first. Near-copies hide each other's p-values, so a group in a set may matter
    /// whatever its p-value is. Where sets cannot be trusted there are none, and <see cref="Warnings"/> says why.
    /// </summary>
    public IReadOnlyList<CredibleSet> Sets { get; }

    /// <inheritdoc cref="FitResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// A weighted sum of a kept or significant group's coefficients, such as the difference between two points of a curve.
    /// </summary>
    /// <param name="group">Its name.</param>
    /// <param name="weights">One for each of its columns, in their order in x.</param>
    /// <exception cref="ArgumentException">The group has no intervals, or the weights do not match its columns.</exception>
    public Interval Contrast(string group, IEnumerable<double> weights)
    {
        var number = _data.Groups.ToList().IndexOf(group);
        Arguments.Require(_findings.Fits.ContainsKey(number), $"The group '{group}' is neither kept nor significant.", nameof(group));
        var copy = Arguments.Copy(weights, _data.Members[number].Length, "columns in that group", nameof(weights));
        Arguments.RequireFinite(copy, nameof(weights));
        var start = _findings.Data.Groups.Start(number);
        return _findings.Fits[number].Estimates!.Of(new Contrast([.. Enumerable.Range(start, copy.Length)], copy)).At(_findings.Level);
    }
}
