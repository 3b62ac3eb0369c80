using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>What a model leaves of the response, on standardised columns.</summary>
/// <param name="Scaling">The columns that vary.</param>
/// <param name="Form">The likelihood's quadratic about the model.</param>
/// <param name="Gradient">The columns' products with the residuals.</param>
/// <param name="Squares">n times the noise's variance.</param>
/// <param name="Share">That variance as a share of the response's; NaN for a response with a link.</param>
internal sealed record Residuals(Scaling Scaling, QuadraticForm Form, double[] Gradient, double Squares, double Share);
