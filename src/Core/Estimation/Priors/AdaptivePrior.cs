using MathNet.Numerics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>
/// d_g has a gamma prior with mean θ, and both climb the evidence by MacKay's updates. Its shape falls to 1 where the groups differ
/// much in size. The symbols are those of docs/reference/method.md.
/// </summary>
internal sealed class AdaptivePrior : IGroupPrior
{
    /// <summary>The change in the log evidence at which the cycles stop, for each unit of the tolerance: 0.02 by default.</summary>
    private const double ChangePerTolerance = 200;

    /// <summary>As shares of a column's information. The first keeps A invertible where the fit is exact.</summary>
    private const double LeastPrecision = 1e-11, GreatestPrecision = 1e9;

    /// <summary>From here on the prior is much like a ridge.</summary>
    private const double LargestShape = 8;

    /// <summary>In the log evidence.</summary>
    private const double ClearGain = 2;

    private static readonly double[] Jumps = [1e-2, 1e-4, 1e-6, 1e-8];

    private readonly GroupLayout _groups;
    private readonly int[] _shrunkGroups;
    private readonly double[] _d;
    private readonly double _information;
    private double _theta;
    private bool _hasJumped;
    private double _shape = LargestShape;

    public AdaptivePrior(GroupLayout groups, double information)
    {
        (_groups, _shrunkGroups, _information) = (groups, [.. groups.Droppable], information);
        _theta = Math.Max(1, groups.Columns / 4.0);
        _d = [.. Enumerable.Repeat(_theta, groups.Count)];
    }

    public double Objective => _shrunkGroups.Sum(group => _groups.Size(group) * Elementary.Log(_d[group])) / 2;

    public double Tau => double.NaN;

    public double Precision(int group) => _d[group];

    /// <summary>
    /// A signal in the faintest contrasts of collinear columns has a peak of the evidence to itself, far beyond a valley. This looks
    /// for one at weaker shrinkage, and makes it the next cycle's start.
    /// </summary>
    public bool TryJump(Func<Func<int, double>, double> evidence)
    {
        double At(double factor) => evidence(group => Bounded(factor * _d[group]))
            + (_shrunkGroups.Sum(group => _groups.Size(group) * Elementary.Log(Bounded(factor * _d[group]))) / 2);

        // The present precisions come last, so that they are what the caller has solved for.
        var (best, height) = Jumps.Select(factor => (factor, Evidence: At(factor))).MaxBy(trial => trial.Evidence);
        if (_hasJumped = height > At(1) + ClearGain)
        {
            _theta = Bounded(best * _theta);
            Array.ForEach(_shrunkGroups, group => _d[group] = Bounded(best * _d[group]));
        }

        return _hasJumped;
    }

    public void Update(GroupMoments moments)
    {
        if (_hasJumped)
        {
            _hasJumped = false;
            return;
        }

        double Gamma(int group) => Math.Max(0, _groups.Size(group) - (moments.Precisions[group] * moments.Traces[group]));
        double Q(int group) => moments.NoisePrecision * moments.MeanSquares[group];

        if (_shrunkGroups.Sum(group => moments.Precisions[group] * Q(group)) is > 0 and var shrinkage)
        {
            _theta = Bounded(_theta * _shrunkGroups.Sum(Gamma) / shrinkage);
        }

        // The evidence for a shape, with each d integrated out as if its group had γ coefficients whose squares sum to q.
        double Evidence(double shape) => _shrunkGroups.Sum(group =>
            SpecialFunctions.GammaLn(shape + (Gamma(group) / 2)) - SpecialFunctions.GammaLn(shape) + (shape * Math.Log(shape / _theta))
            - ((shape + (Gamma(group) / 2)) * Math.Log((shape / _theta) + (Q(group) / 2))));

        // It only falls, so the cycles cannot swing between two shapes.
        while (_shape > 1 && Evidence(_shape / 2) > Evidence(_shape))
        {
            _shape /= 2;
        }

        Array.ForEach(_shrunkGroups, group => _d[group] = Bounded(((2 * _shape) + Gamma(group)) / ((2 * _shape / _theta) + Q(group))));
    }

    public bool HasSettled(double before, double now, double tolerance, GroupMoments moments) =>
        Math.Abs(now - before) < ChangePerTolerance * tolerance;

    private double Bounded(double precision) => Math.Clamp(precision, LeastPrecision * _information, GreatestPrecision * _information);
}
