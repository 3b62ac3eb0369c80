namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>The left side of a formula.</summary>
/// <param name="Label">As written.</param>
/// <param name="Value">The measurement, class, count or time.</param>
/// <param name="Status">Whether an event ended the time, where Surv() says.</param>
internal sealed record ResponseRequest(string Label, FeatureRequest Value, FeatureRequest? Status)
{
    /// <summary>The time after which a row is at risk, in Surv(start, stop, status).</summary>
    public FeatureRequest? Start { get; init; }

    /// <summary>In cbind(successes, failures), where <see cref="Value"/> is the successes.</summary>
    public FeatureRequest? Failures { get; init; }

    public IEnumerable<FeatureRequest> Inputs => new[] { Start, Failures, Value, Status }.OfType<FeatureRequest>();

    public ResponseRequest Select(Func<FeatureRequest, FeatureRequest> change) =>
        new(Label, change(Value), Status is null ? null : change(Status))
        {
            Start = Start is null ? null : change(Start),
            Failures = Failures is null ? null : change(Failures),
        };
}
