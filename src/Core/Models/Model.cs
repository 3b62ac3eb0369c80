using VgpencrCluster.Core.Formulas;

namespace VgpencrCluster.Core.Models;

/// <summary>A fitted model: all that a prediction needs.</summary>
/// <param name="Design">Turns a row into design columns.</param>
/// <param name="Intercept">In the response's units, after any transform in the formula.</param>
/// <param name="Coefficients">In the data's units, one for each design column.</param>
/// <param name="Method">The estimator's name.</param>
/// <param name="Lambda">The penalty that it was fitted at; NaN where the method has none.</param>
/// <param name="CredibleLevel">The level of the credible region that it lies on; NaN where the method has none.</param>
internal sealed record Model(
    Design Design, double Intercept, double[] Coefficients, string Method, double Lambda, double CredibleLevel);
