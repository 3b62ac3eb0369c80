namespace VgpencrCluster.Tabular.Formulas;

/// <summary>How a plain number was spread over the training rows. With its range, that shows how long its tails are.</summary>
/// <param name="Rows">At least 2.</param>
/// <param name="Mean">Without weights.</param>
/// <param name="Deviation">The standard deviation, with the divisor n − 1.</param>
internal sealed record InputSpread(int Rows, double Mean, double Deviation);
