namespace VgpencrCluster.Core;

/// <summary>How Cox's partial likelihood treats events at one time.</summary>
public enum Ties
{
    /// <summary>Efron's approximation, which is R's default.</summary>
    Efron = 0,

    /// <summary>Breslow's, which shrinks effects where ties are many.</summary>
    Breslow = 1,
}
