using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Priors;

namespace VgpencrCluster.Core.Posterior;

/// <summary>The cycles for a response with a link: the posterior is the normal with its mode and curvature, and m = 1.</summary>
internal sealed class Laplace : PosteriorFit
{
    private const int FirstSteps = 4;

    /// <summary>The region's centre is a Newton step from within a thousandth of a standard deviation of the mode.</summary>
    private const double LastStep = 1e-6;

    private readonly Expansion _expansion;
    private readonly ModeSearch _search;
    private double _drift;

    public Laplace(Expansion expansion, IGroupPrior prior, Workspace workspace)
        : base(expansion.Scaling.Groups, prior, workspace) =>
        (_expansion, _search) = (expansion, new ModeSearch(expansion, ColumnPrecisions, workspace));

    public override QuadraticForm Form => _search.Form;

    public override RidgeSystem System => _search.System;

    public override CredibleRegion Region =>
        new([.. Moments.Precisions], 1, Vectors.Dot(System.Mean, Form.Cross)) { Centre = _expansion.Coefficients };

    /// <summary>A standard deviation of 2.5 at most, which keeps the fit to separated data finite.</summary>
    protected override double LeastPrecision => 1 / (2.5 * 2.5);

    public override bool Run(CaviOptions options)
    {
        // A tenth by default. A tighter tolerance also asks for a fresher curvature, and a set number of cycles for an exact one.
        _drift = options.RunsAllCycles ? 0 : 10 * Math.Sqrt(options.Tolerance);
        var hasSettled = base.Run(options) & _search.Converge(LastStep, _drift);
        Summarise(System.Mean);
        return hasSettled;
    }

    protected override double FitCoefficients()
    {
        for (var step = 0; step < (Elbo.Count == 0 ? FirstSteps : 1); step++)
        {
            _search.Aim(_drift);
            _search.Move();
        }

        Summarise(_expansion.Coefficients);
        return Prior.Objective + ((KeptLogPrecision - _search.Objective - _search.LogDeterminant) / 2);
    }
}
