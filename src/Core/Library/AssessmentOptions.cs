using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Core;

/// <summary>The options of <see cref="Vgpencr.Assess"/>. A value out of range throws as it is set.</summary>
public sealed class AssessmentOptions
{
    /// <summary>Of the intervals: 0.95 by default.</summary>
    public double Level { get; init => field = Arguments.InRange(value, value is > 0 and < 1, "above 0 and below 1"); } =
        InferenceSetup.DefaultLevel;

    /// <summary>For a Cox model, the times at which to compare predicted with observed survival.</summary>
    public IReadOnlyList<double> Times
    {
        get;
        init => field = [.. Arguments.InRange(value, value?.All(time => time >= 0 && double.IsFinite(time)) == true, "0 or more")!];
    } = [];

    /// <summary>A label for each row, equal for rows that belong together, such as a subject's. Null where each stands alone.</summary>
    public IReadOnlyList<int>? Clusters { get; init => field = value is null ? null : [.. value]; }
}
