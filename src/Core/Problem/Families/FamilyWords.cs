namespace VgpencrCluster.Core.Problem.Families;

/// <summary>What a family's numbers are called, in messages, files and pages.</summary>
/// <param name="Link">The scale on which the terms add up.</param>
/// <param name="Ratio">A coefficient's exponential; null where that means nothing.</param>
/// <param name="NoEvents">What rows have if they lack events.</param>
/// <param name="Separation">What terms do that separate the outcome.</param>
internal sealed record FamilyWords(string Link, string? Ratio = null, string? NoEvents = null, string? Separation = null)
{
    public string Error { get; init; } = "deviance per row";

    public string ShortError { get; init; } = "deviance";

    /// <summary>What a model predicts a share of. Null where its ranking of the rows says more, or no perfect fit exists.</summary>
    public string? Variation { get; init; }

    /// <summary>The axis of a term's curve.</summary>
    public string Effect { get; init; } = $"Δ {Link}";

    /// <summary>What a term's curve is a part of.</summary>
    public string Sum { get; init; } = Link;

    /// <summary>What is in standard deviations where a group's norm is taken.</summary>
    public string Standardised { get; init; } = $"on the scale of the {Link}, with the columns";

    /// <summary>All that the null model has.</summary>
    public string NullTerm { get; init; } = "baseline";

    public string NullModel { get; init; } = "predicts its training rows' mean for every row";

    public string NullModelWithOffset { get; init; } = "has the intercept and the offset alone";

    /// <summary>What a response that varies too much is compared with.</summary>
    public string Dispersed { get; init; } = "Poisson counts";

    /// <summary>Completes "The fit allows for that, as a".</summary>
    public string DispersionAdvice { get; init; } =
        "quasi-Poisson model does, but its deviance may rest on a few rows. Look for outliers, a missing offset() or an excess of zeros";
}
