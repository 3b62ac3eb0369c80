namespace VgpencrCluster.Core;

/// <summary>Groups that the data cannot tell apart, of which at least one has an effect.</summary>
public sealed class CredibleSet
{
    internal CredibleSet(IEnumerable<string> groups, IEnumerable<double> probabilities) =>
        (Groups, Probabilities) = ([.. groups], [.. probabilities]);

    /// <summary>Their names, the likeliest first.</summary>
    public IReadOnlyList<string> Groups { get; }

    /// <summary>For each of those, the probability that it is the one. They sum to <see cref="InferenceOptions.Level"/> or more.</summary>
    public IReadOnlyList<double> Probabilities { get; }
}
