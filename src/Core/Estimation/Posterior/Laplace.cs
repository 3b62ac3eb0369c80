using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>The cycles for a response with a link: the posterior is the normal with its mode and curvature.</summary>
internal sealed class Laplace : PosteriorFit
{
    private const int FirstSteps = 4;

    /// <summary>The region's centre is a Newton step from within a thousandth of a standard deviation of the mode.</summary>
    private const double LastStep = 1e-6;

    private readonly IExpansion _expansion;
    private readonly ModeSearch _search;
    private readonly DampedEstimate _dispersion = new();
    private double _drift;

    public Laplace(IExpansion expansion, IGroupPrior prior, Workspace workspace)
        : base(expansion.Scaling.Groups, prior, workspace) =>
        (_expansion, _search) = (expansion, new ModeSearch(expansion, ColumnPrecisions, workspace));

    /// <summary>Where it is not null, each cycle is noted in it.</summary>
    public List<CycleOutcome>? History { get; init; }

    public override QuadraticForm Form => _search.Form;

    public override RidgeSystem System => _search.System;

    public override CredibleRegion Region =>
        new([.. Moments.Precisions], Moments.NoisePrecision, Vectors.Dot(System.Mean, Form.Cross)) { Centre = _expansion.Coefficients };

    protected override double LeastPrecision => LinkPrecision;

    public override bool Run(CaviOptions options)
    {
        // A tenth by default. A tighter tolerance also asks for a fresher curvature, and a set number of cycles for an exact one.
        _drift = options.RunsAllCycles ? 0 : 10 * Math.Sqrt(options.Tolerance);
        var hasSettled = base.Run(options with { Tolerance = options.Tolerance / _expansion.ToleranceDivisor })
            & _search.Converge(LastStep, _drift);
        Summarise(System.Mean);
        return hasSettled;
    }

    /// <summary>Solves each cycle again on the last quadratic, and so ends the use of <see cref="System"/> and the moments.</summary>
    public override CycleCorrection[] Corrections()
    {
        var (mode, deviance, pearson) = (_expansion.Coefficients, _expansion.Deviance, _expansion.Pearson);
        var atZero = deviance + Vectors.Dot(mode, Form.Cross) + Vectors.Dot(mode, _expansion.Gradient);
        return [.. (History ?? []).Select(exact =>
        {
            exact.Moments.Precisions.CopyTo(Moments.Precisions, 0);
            var logDeterminant = System.Solve(Groups.PerColumn(Moments.Precisions));
            Summarise(System.Mean);
            var objective = atZero - Vectors.Dot(System.Mean, Form.Cross);
            var rise = objective - Vectors.Dot(Moments.Precisions, Moments.MeanSquares) - deviance;
            return exact.Over(new(Moments, objective, logDeterminant, pearson + (rise / _expansion.WeightScale)), _expansion);
        })];
    }

    protected override double FitCoefficients()
    {
        for (var step = 0; step < (Elbo.Count == 0 && !_expansion.IsQuadratic ? FirstSteps : 1); step++)
        {
            _search.Aim(_drift);
            _search.Move();
        }

        Summarise(_expansion.Coefficients);
        var outcome = new CycleOutcome(Moments, _search.Objective, _search.LogDeterminant, _expansion.Pearson);
        History?.Add(outcome with { Moments = Moments.Copy() });
        if (Elbo.Count < _expansion.Corrections.Count)
        {
            outcome = outcome.With(_expansion.Corrections[Elbo.Count], _expansion);
        }

        var (n, m) = (_expansion.RowCount, Moments.NoisePrecision = 1 / _dispersion.Follow(Dispersion(outcome.Pearson)));
        return Prior.Objective + ((KeptLogPrecision + (n * Math.Log(m)) - (m * outcome.Objective) - outcome.LogDeterminant) / 2);
    }

    /// <summary>
    /// Real counts mostly vary more than Poisson's, and the excess would pass for signal. So Pearson's estimate takes the place of σ²,
    /// as in a quasi-Poisson model.
    /// </summary>
    private double Dispersion(double? chiSquared)
    {
        if (chiSquared is not { } pearson)
        {
            return 1;
        }

        var fitted = Groups.Columns - Vectors.Dot(Moments.Precisions, Moments.Traces);
        return Math.Max(1, pearson / Math.Max(1, _expansion.RowCount - 1 - fitted));
    }
}
