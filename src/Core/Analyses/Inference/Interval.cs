namespace VgpencrCluster.Core;

/// <summary>
/// An estimate with its confidence limits. All three are NaN where collinear columns leave the value open. A limit is infinite where
/// the data set none, and NaN for some contrasts of columns that separate the outcome.
/// </summary>
/// <param name="Estimate">From a fit without a penalty, so it is not shrunk.</param>
/// <param name="Lower">The lower limit.</param>
/// <param name="Upper">The upper limit.</param>
public readonly record struct Interval(double Estimate, double Lower, double Upper);
