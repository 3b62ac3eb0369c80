using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>The fit without a penalty of some groups on some rows. It holds the workspace until the next fit.</summary>
internal sealed class Refit
{
    /// <summary>As a share of the information, a precision that holds a coefficient at 0.</summary>
    private const double Pinned = 1e12;

    /// <summary>A profile takes hundreds of Newton steps, so the rows times the squared columns of all together stay below this.</summary>
    private const double ProfileBudget = 2e9;

    private readonly Dataset _dataset;
    private readonly DesignMatrix _matrix;
    private readonly Expansion _expansion;
    private readonly Workspace _workspace;
    private readonly DenseMatrix _aliased;
    private readonly DenseMatrix? _nullInverse;
    private readonly UnpenalisedFit _fit;
    private readonly double[] _coefficients;
    private readonly double[] _residuals;
    private readonly double[] _curvatures;
    private readonly double _deviance;
    private readonly double? _pearson;

    /// <summary>The groups must be in ascending order.</summary>
    public Refit(Dataset dataset, FitOptions options, Split split, int[] rows, int[] groups, Workspace workspace)
    {
        (_dataset, _matrix, _workspace) = (dataset, DesignMatrix.Of(dataset, groups), workspace);
        bool Includes(int group) => Array.BinarySearch(groups, _matrix.SourceGroup(group)) >= 0;
        _expansion = options.Family.Expand(_matrix, split, rows, standardize: true, workspace, Includes);

        // Collinearity is judged at β = 0: at the fit, a group that separates has no curvature either.
        _expansion.MoveTo(new double[Layout.Columns]);
        var start = new ModeSearch(_expansion, Precisions(), workspace);
        start.Aim(drift: 0);
        (_aliased, _nullInverse) = (Invert(start.System, Ridge), IsLeastSquares ? null : Invert(start.System, 1));

        _fit = new UnpenalisedFit(_expansion, workspace);

        // The curvature before the last step can put a standard error off by a thousandth. Plain models keep it, for their stored results.
        if (_expansion.Likelihood.Outcomes.HasStrataOrStarts && _fit.Diverging is [])
        {
            _fit.Search.Aim(drift: 0);
        }

        (Inverse, _coefficients, _deviance) = (Invert(_fit.Search.System, 1), _expansion.Coefficients, _expansion.Deviance);
        Diverging = IsLeastSquares ? [] : Array.ConvertAll(_fit.Diverging, _matrix.SourceGroup);
        var deviations = _expansion.Likelihood.NewDeviations();
        _expansion.Likelihood.Differentiate(_expansion.Links, _residuals = new double[rows.Length], deviations);
        (_curvatures, _pearson) = (deviations.RowCurvatures, _expansion.Likelihood.Pearson(_expansion.Links));
    }

    /// <summary>The groups that separate the outcome.</summary>
    public int[] Diverging { get; }

    /// <summary>In the order of <see cref="Terms"/>.</summary>
    public int[] Rows => _expansion.RowNumbers;

    /// <summary>They take two matrices of all the rows, so they are made only if they are asked for.</summary>
    public RowTerms Terms => field ??= TermsAtFit();

    /// <summary>The inverse A⁻¹ of the information at the fit.</summary>
    public DenseMatrix Inverse { get; }

    /// <summary>Of the groups and columns that vary in its rows.</summary>
    public GroupLayout Layout => _expansion.Scaling.Groups;

    /// <summary>Those groups, as the dataset numbers them.</summary>
    public int[] Groups => Array.ConvertAll(_expansion.Scaling.SourceGroups, _matrix.SourceGroup);

    public Estimates Estimates => field ??= Estimate();

    private bool IsLeastSquares => _expansion.Likelihood.IsQuadratic;

    private double Ridge => UnpenalisedFit.Ridge * _expansion.Likelihood.Information;

    /// <summary>Of a group beside all the others. One that is constant in these rows gets no evidence.</summary>
    public GroupTest Test(int group)
    {
        var place = PlaceOf(group);
        return place < 0
            ? new GroupTest(group, default, default)
            : Estimates.Test(group, Layout.Start(place), Layout.Size(place), IsLeastSquares ? null : RiseWithout(ColumnsOf(group)));
    }

    /// <inheritdoc cref="Estimates.Inflation"/>
    public double Inflation(int group) => Estimates.Inflation(Layout.Start(PlaceOf(group)), Layout.Size(PlaceOf(group)));

    /// <summary>The design effect of the clusters on a column that is constant within each. It is 1 without clusters.</summary>
    public double ClusterEffect() => _dataset.Items.Kind == FoldKind.Grouped && Vectors.Dot(_residuals, _residuals) is > 0 and var squares
        ? Rows.Zip(_residuals).GroupBy(row => _dataset.Items.Labels[row.First], row => row.Second)
            .Select(cluster => cluster.Sum()).Sum(sum => sum * sum) / squares
        : 1;

    public SeparatingGroup[] Separating() => IsLeastSquares ? [] : Separation.Of(_fit, _residuals, _expansion.Rows, _matrix);

    /// <summary>Those of some groups whose hazards are clearly not proportional.</summary>
    public HazardDrift[] Drifting(Ties? ties, int[] groups)
    {
        if (ties is null || Diverging.Length > 0)
        {
            return [];
        }

        MoveToFit();
        return HazardDrift.Of(_expansion, ties, _matrix, _dataset.Items, groups.Contains);
    }

    /// <summary>With limits by profile likelihood for those coefficients of the groups that have no finite estimate.</summary>
    public Estimates Profiled(int[] groups, double level) => Estimates with
    {
        Profiles = groups.SelectMany(ColumnsOf).Where(place => Estimates.Diverges(place, [1]))
            .Take((int)Math.Min(Layout.Columns, ProfileBudget / Rows.Length / Layout.Columns / Layout.Columns))
            .ToDictionary(place => place, place => ProfileLimits.Of(
                value => RiseWithout([place], value), _coefficients[place], Math.Sqrt(_nullInverse![place, place]),
                Estimates.Of(place, [1]).Reach(level))),
    };

    /// <summary>The places of a group's coefficients.</summary>
    public IEnumerable<int> ColumnsOf(int group) =>
        PlaceOf(group) is >= 0 and var place ? Enumerable.Range(Layout.Start(place), Layout.Size(place)) : [];

    /// <summary>For each of some coefficients, how far a small effect that is left out of each row would move it.</summary>
    public double[][] Loads(int[] places)
    {
        var (loads, isPlain) = (Array.ConvertAll(places, _ => new double[Rows.Length]), _expansion.Likelihood.HasIndependentRows);
        if (isPlain)
        {
            // Their roots are only the rows themselves, centred and scaled, and those may be sparse.
            _expansion.Products.Multiply(Array.ConvertAll(places, place => Slopes(Inverse.Row(place))), loads);
            var total = _curvatures.Sum();
            Array.ForEach(loads, load => Vectors.Shift(load, -Vectors.Dot(load, _curvatures) / total));
        }
        else
        {
            RowBatches.Over(new Reusable<DenseMatrix>(Terms.Roots).Take(), _workspace)
                .Multiply(Array.ConvertAll(places, place => Inverse.Row(place).ToArray()), loads);
        }

        var factors = isPlain ? _curvatures : Array.ConvertAll(_curvatures, Math.Sqrt);
        Array.ForEach(loads, load => Vectors.Multiply(load, factors));
        return loads;
    }

    private double[] Slopes(ReadOnlySpan<double> coefficients)
    {
        var theta = new double[_expansion.Rows.Width];
        _expansion.Scaling.Unscale(coefficients, theta);
        theta[StoredRow.Response] = 0;
        return theta;
    }

    private RowTerms TermsAtFit()
    {
        MoveToFit();
        return _expansion.RowTerms();
    }

    /// <summary>A test may have moved the expansion since.</summary>
    private void MoveToFit()
    {
        _expansion.Fixed = null;
        _expansion.MoveTo(_coefficients);
    }

    private int PlaceOf(int group) => Array.IndexOf(Groups, group);

    private double[] Precisions() => [.. Enumerable.Repeat(Ridge, Layout.Columns)];

    private DenseMatrix Invert(RidgeSystem system, double factor)
    {
        var inverse = new DenseMatrix().ResizeSquare(Layout.Columns).Clear();
        system.AddInverse(factor, inverse);
        inverse.Mirror();
        return inverse;
    }

    /// <summary>Of the deviance, where some coefficients are held at a value and the others are fitted again.</summary>
    private double RiseWithout(IEnumerable<int> places, double value = 0)
    {
        // A fit that has run off is a poor start.
        double[] precisions = Precisions(), start = Diverging.Length > 0 ? new double[Layout.Columns] : [.. _coefficients];
        _expansion.Fixed = new double[Layout.Columns];
        foreach (var place in places)
        {
            (precisions[place], start[place], _expansion.Fixed[place]) = (Pinned * _expansion.Likelihood.Information, 0, value);
        }

        _expansion.MoveTo(start);
        new ModeSearch(_expansion, precisions, _workspace).Converge(squaredLength: 1e-4, drift: 0.1);
        return _expansion.Deviance - _deviance;
    }

    private Estimates Estimate()
    {
        var rank = Math.Round(Layout.Columns - Enumerable.Range(0, Layout.Columns).Sum(column => _aliased[column, column]));
        var (freedom, items) = (Rows.Length - 1 - rank, _dataset.Items);
        List<int[]> clusters = [.. Enumerable.Range(0, Rows.Length)
            .GroupBy(place => items.KeepsTogether ? items.Labels[Rows[place]] : place).Select(places => places.ToArray())];

        // The chance of an event fixes its variance, so there a sandwich would only cost power.
        var isVarianceKnown = _pearson is null && (clusters.Count == Rows.Length || items.Kind == FoldKind.Sets)
            && _expansion.Likelihood.Outcomes.HasEqualWeights;
        var noise = new Noise(
            Math.Max(IsLeastSquares ? 0 : 1, _pearson / freedom ?? 1), _pearson is null && freedom > 0 ? double.PositiveInfinity : freedom,
            isVarianceKnown ? null : Robust(clusters));
        var columns = Array.ConvertAll(_expansion.Scaling.SourceColumns, _matrix.SourceColumn);
        return new Estimates(columns, _expansion.Scaling.Multipliers, _coefficients, Inverse, _aliased, noise)
        {
            NullInverse = Diverging.Length > 0 ? _nullInverse : null,
        };
    }

    private (WorkingCovariance, Sandwich) Robust(List<int[]> clusters)
    {
        var solved = new DenseMatrix().Resize(Rows.Length, Layout.Columns);
        for (var row = 0; row < Rows.Length; row++)
        {
            _workspace.Cancellation.ThrowIfCancellationRequested();
            Vectors.Dots(Inverse.Values, Inverse.Stride, Terms.Roots.Row(row), solved.Row(row));
        }

        return (new WorkingCovariance(Terms, solved, clusters, _expansion.Likelihood.Outcomes, _residuals),
            new Sandwich(Terms, Inverse, solved, clusters, _workspace.Cancellation));
    }
}
