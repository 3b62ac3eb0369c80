namespace VgpencrCluster.Core;

/// <summary>The kind of response, and with it the likelihood and the link.</summary>
public enum ResponseFamily
{
    /// <summary>A measurement with normal noise, as in the paper.</summary>
    Gaussian = 0,

    /// <summary>1 for an event and 0 for none, with the logit link.</summary>
    Binomial = 1,

    /// <summary>A count, with the log link.</summary>
    Poisson = 2,

    /// <summary>A time to an event, perhaps censored, under Cox's proportional hazards.</summary>
    Cox = 3,
}
