using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Penalties;

namespace VgpencrCluster.Core.Priors;

/// <summary>d_g is exponential with mean θ, and both climb the evidence by MacKay's updates. The symbols are docs/method.md's.</summary>
internal sealed class AdaptivePrior : IGroupPrior
{
    /// <summary>The change in the log evidence at which the cycles stop, for each unit of the tolerance: 0.02 by default.</summary>
    private const double ChangePerTolerance = 200;

    /// <summary>As shares of a column's information. The first keeps A invertible where the fit is exact.</summary>
    private const double LeastPrecision = 1e-11, GreatestPrecision = 1e9;

    private readonly GroupLayout _groups;
    private readonly int[] _shrunkGroups;
    private readonly double[] _d;
    private readonly double _information;
    private double _theta;
    private static readonly double Shape = 2 * double.Parse(Environment.GetEnvironmentVariable("SHAPE") ?? "1");

    public AdaptivePrior(GroupLayout groups, double information)
    {
        (_groups, _shrunkGroups, _information) = (groups, [.. groups.Droppable], information);
        _theta = Math.Max(1, groups.Columns / 4.0);
        _d = [.. Enumerable.Repeat(_theta, groups.Count)];
    }

    public double Objective => _shrunkGroups.Sum(group => _groups.Size(group) * Elementary.Log(_d[group])) / 2;

    public double Tau => double.NaN;

    public double Precision(int group) => _d[group];

    public void Update(GroupMoments moments)
    {
        double Gamma(int group) => Math.Max(0, _groups.Size(group) - (moments.Precisions[group] * moments.Traces[group]));
        double Q(int group) => moments.NoisePrecision * moments.MeanSquares[group];

        if (_shrunkGroups.Sum(group => moments.Precisions[group] * Q(group)) is > 0 and var shrinkage)
        {
            _theta = Bounded(_theta * _shrunkGroups.Sum(Gamma) / shrinkage);
        }

        Array.ForEach(_shrunkGroups, group => _d[group] = Bounded((Shape + Gamma(group)) / ((Shape / _theta) + Q(group))));
    }

    public bool HasSettled(double before, double now, double tolerance, GroupMoments moments) =>
        Math.Abs(now - before) < ChangePerTolerance * tolerance;

    private double Bounded(double precision) => Math.Clamp(precision, LeastPrecision * _information, GreatestPrecision * _information);
}
