using MathNet.Numerics;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// Learns the background's variance v and the groups that stand out from it, in turn. It starts with next to no background, because a
/// large one would hide effects that are clear without it, and a false one would then never shrink.
/// </summary>
internal sealed class HybridSearch(Background background, CaviOptions options)
{
    /// <summary>A background with fewer effective coefficients than this is as good as none.</summary>
    private const double LeastFreedom = 0.01;

    /// <summary>Beyond this multiple of a column's information, S + I/v may be singular to rounding.</summary>
    private const double GreatestRatio = 1e12;

    /// <summary>With this share of the rows' freedom left, the fit interpolates, and a larger v changes no prediction.</summary>
    private const double LeastResidualShare = 0.01;

    /// <summary>
    /// With so few rows, in all and for each column, a few groups that were picked one by one can fit so well that no background
    /// seems needed. The search then also starts from the background alone.
    /// </summary>
    private const int FewRows = 1000, FewRowsPerColumn = 4;

    private const int MostNewtonSteps = 30;

    /// <summary>A set number, so that the update of v is smooth. Clear effects settle within it.</summary>
    private static readonly CaviOptions Rough = new() { MaxCycles = 10, RunsAllCycles = true };

    private readonly DampedEstimate _dispersion = new();
    private double _freedom;
    private double _evidence;

    public ClearGroups Clear { get; } = new(background);

    /// <summary>With a link, 1 over the dispersion.</summary>
    public double NoisePrecision { get; private set; } = 1;

    /// <summary>The background's effective number of coefficients, beside the clear groups.</summary>
    public double Freedom => _freedom;

    /// <summary>The background's slopes, as of the last fit.</summary>
    public double[] Slopes { get; private set; } = [];

    /// <summary>False if the limit on cycles came first.</summary>
    public bool HasSettled { get; private set; }

    /// <summary>What the background adds to the log evidence, over the groups that are clear without it.</summary>
    public double Gain { get; private set; }

    /// <summary>The number of groups that are clear without a background.</summary>
    public int ClearWithout { get; private set; }

    private double Unit => background.TotalSquares > 0 ? 1 / background.TotalSquares : 1;

    /// <summary>Leaves the background with its variance and its quadratic.</summary>
    /// <param name="background">Of the training set.</param>
    /// <param name="options">Their tolerance and their limit hold for the variance too.</param>
    /// <param name="multiple">Of the variance that the evidence picks.</param>
    public static HybridSearch Run(Background background, CaviOptions options, double multiple)
    {
        options = options.RunsAllCycles ? new() { Tolerance = options.Tolerance } : options;
        var (search, origin) = (new HybridSearch(background, options), background.Link?.Centre);
        var even = background.Information * search.Unit;
        search.SettleAt(LeastFreedom * search.Unit);
        var (withoutBackground, clearWithout) = (search._evidence, search.Clear.Count);
        search.Climb(even);
        if (search.Clear.Count > 0 && background.Rows <= Math.Min(FewRows, (double)FewRowsPerColumn * background.Data.Groups.Columns))
        {
            var (variance, centre, dense) = (background.Variance, background.Link?.Centre, new HybridSearch(background, options));
            background.ExpandAt(origin);
            dense.Climb(even);
            if (dense._evidence > search._evidence)
            {
                search = dense;
            }
            else
            {
                background.Variance = variance;
                background.ExpandAt(centre);
            }
        }

        (search.Gain, search.ClearWithout) = (search._evidence - withoutBackground, clearWithout);
        if (multiple != 1)
        {
            search.SettleAt(Math.Min(GreatestRatio * search.Unit, multiple * Math.Max(even, background.Variance)));
            search.Update(search.Settle());
        }

        search.MakeExact();
        return search;
    }

    /// <summary>Finds the clear groups under a variance that is as good as none.</summary>
    public static HybridSearch WithoutBackground(Background background, CaviOptions options)
    {
        var search = new HybridSearch(background, options);
        search.SettleAt(LeastFreedom * search.Unit);
        search.MakeExact();
        return search;
    }

    private void MakeExact()
    {
        if (background.Expansion is { IsExact: false })
        {
            background.ExpandAt(background.Link!.Centre);
        }
    }

    /// <summary>Lets the variance settle, revises the clear groups under it, and so on until neither changes.</summary>
    private void Climb(double start)
    {
        var least = LeastFreedom * Unit;
        var search = new VarianceSearch(Math.Max(start, least), least, GreatestRatio * Unit, 5 * Math.Sqrt(options.Tolerance));
        for (var cycles = 1; !HasSettled && cycles <= options.MaxCycles; cycles++)
        {
            background.Variance = search.Value;
            var fit = Settle();
            _evidence = Evidence(fit);
            if (Update(fit) is not { } ratio || !search.Step(ratio) || cycles == options.MaxCycles)
            {
                HasSettled = !Revise(fit) && cycles < options.MaxCycles;
                search.Restart();
            }
        }
    }

    /// <summary>The log evidence of a fit, with a prior under which every number of clear groups is as likely.</summary>
    private double Evidence(RoughFit fit)
    {
        var (reduction, groups) = (fit.Reduction, fit.Reduction.Columns.Groups);
        var kept = groups.Kept.Sum(group => groups.Size(group) * Elementary.Log(reduction.Stretches[groups.Start(group)]));
        var noise = background.Link is null
            ? (background.Rows - 1 - groups.KeptColumns) * Elementary.Log(reduction.ResponseStretch)
            : background.Rows / 2 * Elementary.Log(NoisePrecision);
        return fit.Posterior.Elbo[^1] + kept + noise - (background.LogDeterminant / 2)
            - SpecialFunctions.BinomialLn(background.Data.Groups.Droppable.Count(), Clear.Count);
    }

    /// <summary>It ends, since a group can be dropped only so often.</summary>
    private void SettleAt(double variance)
    {
        background.Variance = variance;
        for (var hasChanged = true; hasChanged;)
        {
            var fit = Settle();
            _evidence = Evidence(fit);
            hasChanged = Revise(fit);
        }
    }

    private bool Revise(RoughFit fit) => Clear.Revise(Slopes = fit.Reduction.BackgroundSlopes(fit.Sparse), NoisePrecision);

    /// <summary>Fits the horseshoe to the clear groups, and with a link moves the quadratic to the mode.</summary>
    private RoughFit Settle()
    {
        for (var step = 0; ; step++)
        {
            var reduction = background.Reduce(Clear.Members);
            var training = reduction.ToTrainingSet(NoisePrecision);
            var posterior = PosteriorFit.For(training, PriorKind.Hybrid, Tau.Default, background.Buffers.Workspace);
            posterior.Run(Rough);
            var fit = new RoughFit(reduction, posterior, reduction.Unstretch(posterior.System.Mean));
            if (background.Link is not { } link)
            {
                return fit;
            }

            var before = NoisePrecision;
            if (link.Pearson is { } pearson)
            {
                // A dispersion that lagged behind the freedom would mislead the search for v.
                Update(fit);
                NoisePrecision = 1 / _dispersion.Follow(Math.Max(1, pearson / Math.Max(1, background.Rows - 1 - _freedom - fit.Freedom)));
            }

            var drift = 10 * Math.Sqrt(options.Tolerance);
            if (step == MostNewtonSteps || !(background.StepTo(reduction.Centre(fit.Sparse), 100 * options.Tolerance / before, drift)
                || Math.Abs(NoisePrecision - before) > Math.Sqrt(options.Tolerance) * before))
            {
                return fit;
            }
        }
    }

    /// <summary>MacKay's update of v, as a ratio to it: the background's squares for each effective coefficient, over σ².</summary>
    private double? Update(RoughFit fit)
    {
        var (reduction, buffers, count) = (fit.Reduction, background.Buffers, fit.Sparse.Length);
        DenseMatrix absorbed = buffers.Tests, covariance = buffers.Workspace.Square.ResizeSquare(count).Clear();
        fit.Posterior.System.AddInverse(1, covariance);
        reduction.Absorbed(absorbed);
        double shared = 0;
        for (var row = 0; row < count; row++)
        {
            var entries = covariance.UpperRow(row);
            Vectors.Multiply(entries, reduction.Stretches.AsSpan(row));
            var bothTriangles = (2 * Vectors.Dot(entries, absorbed.UpperRow(row)[..^1])) - (entries[0] * absorbed[row, row]);
            shared += reduction.Stretches[row] * bothTriangles;
        }

        _freedom = Math.Max(0, background.Freedom - shared);
        var (squares, residualFreedom) = (Reduction.Form(absorbed, fit.Sparse), background.Rows - 1 - _freedom - fit.Freedom);
        var precision = background.Link is null ? residualFreedom / (reduction.PenalisedSquares(fit.Sparse) - squares) : NoisePrecision;
        var ratio = precision * squares / _freedom;
        return residualFreedom < LeastResidualShare * background.Rows && !(ratio is > 0 and < 1) ? null
            : !(ratio > 0) ? 0
            : _freedom < LeastFreedom && ratio < 1 ? null
            : ratio;
    }

    private sealed record RoughFit(Reduction Reduction, PosteriorFit Posterior, double[] Sparse)
    {
        /// <summary>The clear groups' effective number of coefficients.</summary>
        public double Freedom => Sparse.Length - Vectors.Dot(Posterior.Moments.Precisions, Posterior.Moments.Traces);
    }
}
