namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>An estimate with its standard error and limits. What the rows cannot tell is NaN.</summary>
internal readonly record struct Figure(double Value, double Error, double Lower, double Upper)
{
    public Interval Interval => new(Value, Lower, Upper);

    public static Figure Plain(double value, double error, double reach) =>
        new(value, error, value - (reach * error), value + (reach * error));

    /// <summary>On the scale of logarithms, as a mean of losses is skewed.</summary>
    public static Figure Positive(double value, double error, double reach) => value > 0
        ? new(value, error, value * Math.Exp(-reach * error / value), value * Math.Exp(reach * error / value))
        : Plain(value, error, reach);

    /// <summary>On the scale of log odds. A share of 0 or 1 shows no spread, and so has no limits.</summary>
    public static Figure Share(double value, double error, double reach)
    {
        var factor = value is > 0 and < 1 - 1e-12 ? Math.Exp(reach * error / (value * (1 - value))) : double.NaN;
        return new(value, error, value / (value + ((1 - value) * factor)), value / (value + ((1 - value) / factor)));
    }
}
