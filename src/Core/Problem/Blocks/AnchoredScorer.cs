using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Blocks;

/// <summary>
/// Scores models from the sums of the held-out blocks. The anchors, joined by straight lines, lead from the model without columns along
/// the path to the mode. On those lines the deviance is interpolated, and the short way from there to a model is a quadratic.
/// </summary>
internal sealed class AnchoredScorer : IScorer
{
    private readonly BlockFit _fit;
    private readonly Workspace _workspace;
    private readonly int[] _slopes;

    /// <summary>The held-out −ℓ″ of the slopes, less what the intercept explains. It measures the distance to a line.</summary>
    private readonly DenseMatrix _metric;

    private readonly DenseMatrix _anchorImages;
    private readonly double[] _heldOutIntercept;
    private readonly double[] _trainingIntercept;
    private readonly Line[] _lines;
    private readonly double _sizeTerm;

    public AnchoredScorer(BlockFit fit, Family family, Workspace workspace)
    {
        var (training, heldOut, width) = (fit.Training, fit.HeldOut, fit.HeldOut.Width);
        (_fit, _workspace, _slopes) = (fit, workspace, [.. Enumerable.Range(0, width - 2)]);
        (_heldOutIntercept, _trainingIntercept) = (heldOut.InterceptCurvatures(), training.InterceptCurvatures());
        var together = family.TermsOf(training.Rows + heldOut.Rows, training.Weight + heldOut.Weight, training.Events + heldOut.Events);
        _sizeTerm = together.Deviance - training.TermsIn(family).Deviance;

        _metric = heldOut.Curvature(workspace.HeldOut.Take().Value);
        for (var row = 0; row < width && _heldOutIntercept[^1] > 0; row++)
        {
            Vectors.AddScaled(-_heldOutIntercept[row] / _heldOutIntercept[^1], _heldOutIntercept.AsSpan(row), _metric.UpperRow(row));
        }

        _metric.Mirror();
        _metric.Truncate(_slopes.Length, _slopes.Length);
        _anchorImages = Images(fit.Anchors, workspace.AnchorImages);
        double Product(int left, int right) => Vectors.Dot(_anchorImages.Row(left), fit.Anchors[right]);
        _lines = [.. from start in Enumerable.Range(1, fit.Anchors.Length - 1)
                     let end = (start + 1) % fit.Anchors.Length
                     let square = Product(start, start)
                     let across = Product(start, end)
                     select new Line(start, end, square, across - square, square - (2 * across) + Product(end, end))];
    }

    public double Weight => _fit.HeldOut.Weight;

    public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [];

    public double[][] Score(IReadOnlyList<double[]> thetas)
    {
        var images = Images(thetas, _workspace.Batch);
        return [.. thetas.Select(double[] (theta, index) => [Score(theta, images.Row(index))])];
    }

    /// <summary>The metric's product with each θ.</summary>
    private DenseMatrix Images(IReadOnlyList<double[]> thetas, DenseMatrix images)
    {
        var rows = AlignedBuffer.Scratch.Reserve((long)thetas.Count * _slopes.Length).Span;
        for (var index = 0; index < thetas.Count; index++)
        {
            thetas[index].AsSpan(StoredRow.Columns).CopyTo(rows[(index * _slopes.Length)..]);
        }

        MatrixProduct.Add(rows, _slopes.Length, _slopes, _metric, 0, images.Resize(thetas.Count, _slopes.Length).Clear());
        return images;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Score(double[] theta, ReadOnlySpan<double> image)
    {
        var (line, share, distance) = Nearest(theta, image);
        var (training, heldOut, start, end) = (_fit.Training, _fit.HeldOut, _fit.Anchors[line.Start], _fit.Anchors[line.End]);
        double[] rest = StoredRow.OfLink(theta), step = [.. end];
        Vectors.AddScaled(-1, start, step);
        Vectors.AddScaled(-1, start, rest);
        Vectors.AddScaled(-share, step, rest);
        double Between(double atStart, double atEnd) => atStart + (share * (atEnd - atStart));

        // The intercept takes one Newton step on the training set.
        var gradient = Between(training.Gradient(line.Start)[^1], training.Gradient(line.End)[^1]);
        var shift = _trainingIntercept[^1] > 0 ? (gradient - Vectors.Dot(_trainingIntercept, rest)) / _trainingIntercept[^1] : 0;
        theta[StoredRow.Constant] += shift;
        rest[StoredRow.Constant] += shift;

        // Hermite's cubic has the deviance and its slope at both ends.
        var rise = heldOut.Deviance(line.End) - heldOut.Deviance(line.Start);
        double Bend(int anchor) => (-2 * Vectors.Dot(heldOut.Gradient(anchor), step)) - rise;
        var onLine = heldOut.Deviance(line.Start) + (share * (rise + ((1 - share) * Between(Bend(line.Start), -Bend(line.End)))));
        var linear = Between(Vectors.Dot(heldOut.Gradient(line.Start), rest), Vectors.Dot(heldOut.Gradient(line.End), rest));
        var level = Vectors.Dot(_heldOutIntercept, rest);
        return _sizeTerm + onLine - (2 * linear) + distance + (_heldOutIntercept[^1] > 0 ? level * level / _heldOutIntercept[^1] : 0);
    }

    /// <summary>The line, the share of the way along it, and the squared distance from there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Line Line, double Share, double Distance) Nearest(double[] theta, ReadOnlySpan<double> image)
    {
        var (products, square) = (new double[_anchorImages.Rows], Vectors.Dot(image, theta));
        Vectors.Dots(_anchorImages.Values, _anchorImages.Stride, theta.AsSpan(StoredRow.Columns), products);
        var best = (Line: _lines[0], Share: 0.0, Distance: double.PositiveInfinity);
        foreach (var line in _lines)
        {
            var along = products[line.End] - products[line.Start] - line.StartAlong;
            var share = line.Length > 0 ? Math.Clamp(along / line.Length, 0, 1) : 0;
            var distance = square - (2 * products[line.Start]) + line.StartSquare - (share * ((2 * along) - (share * line.Length)));
            best = distance < best.Distance ? (line, share, distance) : best;
        }

        return best;
    }

    /// <summary>From the anchor a to the anchor a + d, with the products aa, ad and dd in the metric.</summary>
    private readonly record struct Line(int Start, int End, double StartSquare, double StartAlong, double Length);
}
