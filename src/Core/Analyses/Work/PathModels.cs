using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>Makes whole models of a path's coefficients, which are on the standardised columns of a working set.</summary>
/// <param name="columns">Those columns.</param>
/// <param name="sourceGroups">For each of their groups, its number in the design.</param>
/// <param name="keptGroups">The design's, which are in every model even where they are constant.</param>
internal abstract class PathModels(Scaling columns, int[] sourceGroups, int[] keptGroups)
{
    public int[] SourceGroups => sourceGroups;

    /// <summary>Those that a <see cref="FoldModel"/> has slopes for.</summary>
    public abstract int[] Groups { get; }

    /// <summary>That of the model without columns.</summary>
    public abstract double[] NullTheta { get; }

    /// <summary>As the design numbers them, the kept ones first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Selected(double[] coefficients)
    {
        List<int> selected = [.. keptGroups];
        for (var group = 0; group < sourceGroups.Length; group++)
        {
            if (!columns.Groups.IsKept(group) && columns.Groups.IsSelected(coefficients, group))
            {
                selected.Add(sourceGroups[group]);
            }
        }

        return [.. selected];
    }

    /// <summary>As the training set's scorer takes them.</summary>
    public abstract double[][] Thetas(List<double[]> coefficients);

    /// <summary>The θ must have been scored, which fits its intercept.</summary>
    public abstract FoldModel ToFoldModel(PathPoint point, double[] theta);

    /// <inheritdoc cref="ToFoldModel"/>
    public abstract Solution ToSolution(PathPoint point, double[] theta);
}

/// <summary>Every column outside the working set stays at 0.</summary>
internal sealed class SparseModels(DesignMatrix matrix, DatasetHeader design, Scaling columns) : PathModels(
    columns, Array.ConvertAll(columns.SourceGroups, matrix.SourceGroup), [.. matrix.Dataset.Groups.Kept.Select(matrix.SourceGroup)])
{
    private readonly Scaling _columns = columns;

    public override int[] Groups => [.. Enumerable.Range(0, matrix.Dataset.Groups.Count).Select(matrix.SourceGroup)];

    public override double[] NullTheta => Theta([]);

    public override double[][] Thetas(List<double[]> coefficients) => [.. coefficients.Select(Theta)];

    public override FoldModel ToFoldModel(PathPoint point, double[] theta) => new(Intercept(theta), theta[StoredRow.Columns]);

    public override Solution ToSolution(PathPoint point, double[] theta) => new(
        point.Lambda, point.Distance, Intercept(theta),
        SparseVector.Of(design.Groups.Columns, theta.AsSpan(StoredRow.Columns), matrix.SourceColumn));

    private double Intercept(double[] theta) => theta[StoredRow.Constant] - Vectors.Dot(matrix.Dataset.Header.Means, theta);

    private double[] Theta(double[] coefficients)
    {
        var theta = new double[matrix.Dataset.Width];
        _columns.Unscale(coefficients, theta);
        return theta;
    }
}

/// <summary>Every column gets the posterior mean of its background, given the path's coefficients.</summary>
internal sealed class HybridModels(Background background, Reduction reduction, bool keepsBackgrounds)
    : PathModels(reduction.Columns, reduction.Columns.SourceGroups, [.. background.Data.Groups.Kept])
{
    public override int[] Groups => background is KernelBackground ? [] : [.. Enumerable.Range(0, background.Data.Groups.Count)];

    public override double[] NullTheta => background.NullTheta;

    public override double[][] Thetas(List<double[]> coefficients) => reduction.Thetas(coefficients.ConvertAll(reduction.Unstretch));

    public override FoldModel ToFoldModel(PathPoint point, double[] theta)
    {
        if (reduction.HeldOutLinks(theta) is { } links)
        {
            return new(0, []) { Links = links };
        }

        var model = WithBackground(point, theta);
        return new(model.Intercept, model.Totals);
    }

    public override Solution ToSolution(PathPoint point, double[] theta) => keepsBackgrounds
        ? WithBackground(point, theta)
        : new(point.Lambda, point.Distance, double.NaN, reduction.SparseSlopes(reduction.Unstretch(point.Coefficients)));

    private Solution WithBackground(PathPoint point, double[] theta)
    {
        var (sparse, means) = (reduction.Unstretch(point.Coefficients), background.Data.Means);
        var (own, shared) = (reduction.SparseSlopes(sparse), reduction.BackgroundSlopes(sparse));
        return new(point.Lambda, point.Distance, reduction.MeanLink(theta) - Vectors.Dot(own, means) - Vectors.Dot(shared, means), own)
        {
            Background = shared,
            BackgroundShare = reduction.BackgroundShare(sparse, theta) is var share && double.IsFinite(share) ? share : 0,
        };
    }
}
