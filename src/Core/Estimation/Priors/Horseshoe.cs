using MathNet.Numerics;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>The grouped horseshoe, with d_g = b_g/τ. The symbols are those of docs/reference/method.md.</summary>
internal sealed class Horseshoe : IGroupPrior
{
    // See HasSettled.
    private const int VeryWide = 25;
    private const double EscapingFall = 0.04;

    private readonly GroupLayout _groups;
    private readonly bool _learnsTau;
    private readonly bool _isVeryWide;
    private readonly double[] _b;
    private readonly int[] _shrunkGroups;
    private readonly int _shrunkColumns;
    private readonly double _constant;

    public Horseshoe(GroupLayout groups, Tau tau, double n)
    {
        (_groups, _learnsTau, _isVeryWide) = (groups, tau.Rule == TauRule.Elbo, groups.Columns > VeryWide * n);
        Tau = tau.Rule == TauRule.Fixed ? tau.Value : tau.Value / n;
        (_b, _shrunkGroups) = ([.. Enumerable.Repeat(1.0, groups.Count)], [.. groups.Droppable]);
        _shrunkColumns = _shrunkGroups.Sum(groups.Size);
        _constant = _shrunkGroups.Sum(group => SpecialFunctions.GammaLn(HalfSize(group)) - Math.Log(Math.PI));
    }

    public double Tau { get; private set; }

    public double Objective
    {
        get
        {
            var sum = _constant - (_shrunkColumns / 2.0 * Math.Log(Tau));
            foreach (var group in _shrunkGroups)
            {
                sum += (HalfSize(group) * (1 - Math.Log(HalfSize(group) / _b[group]))) - Math.Log(1 + _b[group]);
            }

            return sum;
        }
    }

    public double Precision(int group) => _b[group] / Tau;

    public void Update(GroupMoments moments)
    {
        double weightedSquares = 0;
        foreach (var group in _shrunkGroups)
        {
            _b[group] = NextB(group, moments);
            weightedSquares += _b[group] * moments.ExpectedSquare(group);
        }

        if (_learnsTau && _shrunkColumns > 0)
        {
            Tau = moments.NoisePrecision * weightedSquares / _shrunkColumns;
        }
    }

    /// <summary>
    /// On very wide data the ELBO is mostly a constant for each null group, and it crosses long plateaus while a true group
    /// works its way out of the shrinkage. Its relative change alone would stop there, often at the second cycle.
    /// </summary>
    public bool HasSettled(double before, double now, double tolerance, GroupMoments moments) =>
        Math.Abs(now - before) < tolerance * Math.Abs(before)
        && !(_isVeryWide && _shrunkGroups.Any(group => NextB(group, moments) < (1 - EscapingFall) * _b[group]));

    private double NextB(int group, GroupMoments moments) =>
        (_groups.Size(group) + 1) / ((2 / (1 + _b[group])) + (moments.NoisePrecision * moments.ExpectedSquare(group) / Tau));

    /// <summary>k = (p_g + 1) / 2.</summary>
    private double HalfSize(int group) => (_groups.Size(group) + 1) / 2.0;
}
