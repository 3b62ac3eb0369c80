namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>Held-out rows whose outcome their fit rules out, as no training row at their level of a kept factor has it.</summary>
/// <param name="Levels">Names the factors and their levels.</param>
/// <param name="Share">Of all held-out rows.</param>
internal sealed record RuledOutRows(string Levels, double Share)
{
    /// <summary>About the deviance of one such row, whose link only a kept group's faint prior stops.</summary>
    private const double Deviance = 20;

    /// <summary>Whether they add a fiftieth or more to an error of this size.</summary>
    public bool Inflate(double error) => Share * Deviance >= error / 50;
}
