using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// By an n × n factor of DKDᵀ + I/v, where K is the kernel of the rows and −ℓ″ = DᵀD in the links. So every family is
/// least squares in the columns DX. A model is held as its links, and its slopes cost a pass over the data.
/// </summary>
internal sealed class KernelBackground : Background
{
    public const int MostTracedExactly = 2000;

    private const int ManyRows = 5000;

    /// <summary>So many add about a tenth of v's own standard error to it.</summary>
    private const int Probes = 96;

    // Changing it changes users' fits.
    private const long ProbeStream = 0x50524F42;

    private readonly RowKernel _kernel;
    private readonly Likelihood _likelihood;
    private readonly RowDeviations _deviations;
    private readonly double[] _residuals;
    private readonly double[] _links;
    private readonly double[] _kernelRow;
    private readonly bool _isExact;
    private LinkState _link = null!;
    private double _totalSquares;

    /// <param name="store">The columns.</param>
    /// <param name="kernel">It has the rows of <paramref name="items"/>.</param>
    /// <param name="family">Of the response.</param>
    /// <param name="split">Names the training set.</param>
    /// <param name="items">The rows to fit and to score.</param>
    /// <param name="standardize">Whether the columns are scaled.</param>
    /// <param name="buffers">The slot's.</param>
    public KernelBackground(
        ColumnStore store, RowKernel kernel, Family family, Split split, SplitItems items, bool standardize, BackgroundBuffers buffers)
        : base(store.Dataset, split, standardize, buffers)
    {
        (Store, _kernel, _kernelRow, _isExact) = (store, kernel, new double[kernel.Size], family.FitsFromMoments);
        var all = _isExact
            ? new(store.Read(store.Dataset.ResponseColumn, new Column()).Values.ToArray(), store.Weights, [], [])
            : Data.Outcomes!;
        (_likelihood, TrainingRows) = family.TrainingLikelihood(all, split, items.Training);
        (_deviations, _residuals, _links) = (_likelihood.NewDeviations(), new double[TrainingRows.Length], new double[TrainingRows.Length]);
        ScoredRows = items.Scored;
        Scorer = new LinkScorer(_likelihood, family.Scores(all, TrainingRows, ScoredRows));
        LacksHeldOutEvents = ScoredRows.Length > 0 && family.LacksEvents(all.Take(ScoredRows));
        ExpandAt(new double[TrainingRows.Length]);
    }

    public ColumnStore Store { get; }

    /// <summary>In the likelihood's order.</summary>
    public int[] TrainingRows { get; }

    public int[] ScoredRows { get; }

    /// <summary>The working response: the z with (DX)ᵀz = Sβ + ℓ′.</summary>
    public double[] Response { get; private set; } = [];

    /// <summary>What the deviance adds to ‖z − DXβ‖² near the centre.</summary>
    public double DevianceGap { get; private set; }

    public RowKernel Kernel => _kernel;

    public RowDeviations Deviations => _deviations;

    public double[] Weights => _likelihood.Outcomes.Weights;

    public override double Rows => _isExact ? Information : TrainingRows.Length;

    public override double Information => _likelihood.Information;

    public override double TotalSquares => _totalSquares;

    public override LinkState? Link => _isExact ? null : _link;

    public override IScorer Scorer { get; }

    public override bool LacksHeldOutEvents { get; }

    public override double[] NullTheta => new double[TrainingRows.Length + ScoredRows.Length + 1];

    protected override DenseMatrix Matrix => Buffers.Square;

    public override Reduction Reduce(int[] groups) => KernelReduction.Of(this, Factor(), groups);

    /// <summary>The runtime would let garbage grow in step with the large matrices. A factor costs far more than collecting.</summary>
    protected override void OnFactored(Cholesky factor)
    {
        if (TrainingRows.Length > ManyRows)
        {
            GC.Collect();
        }
    }

    /// <summary>The exact trace costs as much as the factor. On many rows, random signs estimate it for next to nothing.</summary>
    protected override double ResidualFreedom(Cholesky factor)
    {
        if (TrainingRows.Length <= MostTracedExactly)
        {
            var diagonal = new double[TrainingRows.Length];
            factor.InverseDiagonal(diagonal);
            return diagonal.Sum() / Variance;
        }

        var (signs, random) = (Buffers.Workspace.Batch.Resize(Probes, TrainingRows.Length), new SeededRandom(ProbeStream));
        foreach (ref var sign in signs.Values)
        {
            sign = (2 * random.NextIndex(2)) - 1;
        }

        var forms = new double[Probes];
        factor.InverseForms(signs, forms);
        return forms.Average() / Variance;
    }

    protected override double MoveTo(double[] centre)
    {
        centre.CopyTo(_links, 0);
        _likelihood.AddOffsets(_links);
        _likelihood.FitIntercept(_links);
        _link = new(centre, _likelihood.Deviance(_links), _likelihood.Pearson(_links), _likelihood.ToleranceDivisor);
        return _link.Deviance;
    }

    /// <summary>The curvature costs only n², and so is always fresh.</summary>
    protected override void Expand(double drift)
    {
        _likelihood.Differentiate(_links, _residuals, _deviations);
        var working = _deviations.WorkingResiduals(_residuals);
        DevianceGap = _isExact ? 0 : _link.Deviance - Vectors.SumOfSquares(working);
        _deviations.Apply(_link.Centre, Response = new double[working.Length]);
        Vectors.AddScaled(1, working, Response);

        var (places, gathered) = (Array.ConvertAll(TrainingRows, row => _kernel.Places[row]), new double[working.Length]);
        Matrix.ResizeSquare(places.Length);
        _deviations.Write(places.Length, (row, target) => ReadDeviations(places, row, gathered, target), Buffers.Workspace.Batch, Keep);
        _totalSquares = Enumerable.Range(0, places.Length).Sum(row => Matrix[row, row]);
    }

    protected override (double Slope, double Curvature) Derivatives(double[] step)
    {
        var deviations = new double[step.Length];
        _deviations.Apply(step, deviations);
        return (Vectors.Dot(step, _residuals), Vectors.SumOfSquares(deviations));
    }

    /// <summary>A row of KDᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadDeviations(int[] places, int row, double[] gathered, double[] target)
    {
        var source = _kernelRow;
        _kernel.ReadRow(places[row], source);
        for (var column = 0; column < places.Length; column++)
        {
            gathered[column] = source[places[column]];
        }

        _deviations.Apply(gathered, target);
    }

    /// <summary>Only the upper triangle is written, so the pages of the lower one take no memory.</summary>
    private void Keep(DenseMatrix batch, int first)
    {
        Buffers.Workspace.Cancellation.ThrowIfCancellationRequested();
        for (var row = first; row < first + batch.Rows; row++)
        {
            Matrix.UpperRow(row).Clear();
            Vectors.AddScaled(_deviations.Scales[row], batch.Row(row - first)[row..], Matrix.UpperRow(row));
        }
    }

    /// <summary>Its θ holds the training rows' links, the held-out rows', and a last place for the intercept.</summary>
    private sealed class LinkScorer(Likelihood training, HeldOutScores scores) : IScorer
    {
        public double Weight { get; } = scores.Outcomes.Weights.Sum();

        public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [.. scores.Metrics.Select(sum => (sum.Metric, sum.Weight))];

        public double[][] Score(IReadOnlyList<double[]> thetas) => [.. thetas.Select(theta =>
            scores.Of(training, theta[..training.Outcomes.Count], theta[training.Outcomes.Count..^1], out theta[^1]))];
    }
}
