using System.Runtime.InteropServices;
using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Blocks;

/// <summary>
/// What some rows add to a likelihood: their deviance and ℓ′ at each of several θ, and −ℓ″ at the first. All are for stored rows with
/// their stored weights, and those of two sets of rows add up.
/// </summary>
/// <param name="Width">Of a stored row.</param>
/// <param name="HasCurvature">Whether −ℓ″ and the columns' marginals are there.</param>
/// <param name="Bytes">The numbers, as bytes because those are copied whole into a message.</param>
[DataContract]
internal sealed record LikelihoodSums(
    [property: DataMember(Order = 0)] int Width,
    [property: DataMember(Order = 1)] bool HasCurvature,
    [property: DataMember(Order = 2)] byte[] Bytes)
{
    private const int Totals = 3;

    /// <summary>A point has its deviance and the two sums of Pearson's χ², and then ℓ′.</summary>
    private const int Scalars = 3;

    /// <summary>So many θ share a pass over the rows.</summary>
    private const int Batch = 24;

    public double Rows => Numbers[0];

    public double Weight => Numbers[1];

    public double Events => Numbers[2];

    public (double[] Sums, double[] Squares) Marginals => ([.. Numbers.Slice(Totals, Width)], [.. Numbers.Slice(Totals + Width, Width)]);

    private Span<double> Numbers => MemoryMarshal.Cast<byte, double>(Bytes.AsSpan());

    /// <summary>Sums the likelihood of these rows as if there were no others, so that a Cox model has them as a stratum.</summary>
    public static LikelihoodSums Of(Dataset dataset, Family family, int[] rows, BlockPass pass, Workspace workspace)
    {
        var (thetas, hasCurvature) = (pass.Thetas, pass.HasCurvature);
        var (all, matrix, width) = (dataset.Header.Outcomes!, DesignMatrix.Of(dataset), dataset.Width);
        var likelihood = family.Likelihood(all.Take(rows = family.Order(all, rows)));
        var sums = new LikelihoodSums(width, hasCurvature, new byte[sizeof(double) * Start(width, hasCurvature, thetas.Length)]);
        ((ReadOnlySpan<double>)[rows.Length, likelihood.Outcomes.Weights.Sum(), likelihood.Events]).CopyTo(sums.Numbers);

        var (batches, deviations) = (new RowBatches(matrix, rows, workspace.Rows.Take(), workspace), likelihood.NewDeviations());
        var products = (IRowProducts?)SparseRows.TryOf(matrix, rows, workspace) ?? batches;
        double[][] vectors = [.. thetas.Take(Batch).Select(_ => new double[rows.Length])];
        var residuals = new double[rows.Length];
        for (var first = 0; first < thetas.Length; first += Batch)
        {
            var batch = thetas[first..Math.Min(thetas.Length, first + Batch)];
            products.Multiply(batch, vectors);
            for (var index = 0; index < batch.Length; index++)
            {
                var links = vectors[index];
                likelihood.AddOffsets(links);
                sums.Point(first + index)[0] = likelihood.Deviance(links) - sums.TermsIn(family).Deviance;
                likelihood.Differentiate(links, residuals, deviations);
                if ((!hasCurvature || first + index == 0) && likelihood.PearsonSums(links, pass.NullIntercept) is var (squares, shares))
                {
                    (sums.Point(first + index)[1], sums.Point(first + index)[2]) = (squares, shares);
                }

                if (hasCurvature && first + index == 0)
                {
                    sums.SumCurvature(likelihood, deviations, batches, products, workspace);
                }

                (vectors[index], residuals) = (residuals, links);
            }

            foreach (var (index, gradient) in products.Sum(vectors[..batch.Length]).Index())
            {
                gradient.CopyTo(sums.Gradient(first + index));
            }
        }

        return sums;
    }

    /// <summary>In the order given, which the last bits depend on.</summary>
    public static LikelihoodSums Total(IEnumerable<LikelihoodSums> parts) =>
        parts.Skip(1).Aggregate(parts.First().Copy(), (sum, part) => sum.Add(1, part));

    public LikelihoodSums Copy() => this with { Bytes = [.. Bytes] };

    /// <summary>In place.</summary>
    public LikelihoodSums Add(double factor, LikelihoodSums other)
    {
        Vectors.AddScaled(factor, other.Numbers, Numbers);
        return this;
    }

    public SetTerms TermsIn(Family family) => family.TermsOf(Rows, Weight, Events);

    /// <summary>Without the part that <see cref="SetTerms"/> has.</summary>
    public double Deviance(int point) => Point(point)[0];

    public Span<double> Gradient(int point) => Point(point)[Scalars..];

    /// <summary>Null where the family has none. A pass that sums −ℓ″ has it only at its first θ.</summary>
    public double? Pearson(int point) => Point(point) is [_, var squares, > 0 and var shares, ..] ? squares * Weight / shares : null;

    public Tangent TangentAt(int point, double[] theta) => new(theta, Deviance(point), Pearson(point), [.. Gradient(point)]);

    /// <summary>The deviance at θ on the quadratic about the first point, which is <paramref name="centre"/>.</summary>
    public double QuadraticDeviance(double[] centre, double[] theta)
    {
        double[] step = [.. theta];
        Vectors.AddScaled(-1, centre, step);
        var square = step.Select((own, row) => own * ((2 * Vectors.Dot(UpperRow(row), step.AsSpan(row))) - (own * UpperRow(row)[0]))).Sum();
        return Deviance(0) - (2 * Vectors.Dot(Gradient(0), step)) + square;
    }

    /// <summary>The last column of −ℓ″, which is 0 where there is no intercept.</summary>
    public double[] InterceptCurvatures() => [.. Enumerable.Range(0, Width).Select(row => UpperRow(row)[^1])];

    /// <summary>Writes −ℓ″ to an upper triangle.</summary>
    public DenseMatrix Curvature(DenseMatrix target)
    {
        target.ResizeSquare(Width);
        for (var row = 0; row < Width; row++)
        {
            UpperRow(row).CopyTo(target.UpperRow(row));
        }

        return target;
    }

    private static int Start(int width, bool hasCurvature, int point) =>
        Totals + (hasCurvature ? (2 * width) + (width * (width + 1) / 2) : 0) + (point * (Scalars + width));

    private Span<double> Point(int point) => Numbers.Slice(Start(Width, HasCurvature, point), Scalars + Width);

    private Span<double> UpperRow(int row) => Numbers.Slice(Totals + (2 * Width) + (row * ((2 * Width) + 1 - row) / 2), Width - row);

    private void SumCurvature(Likelihood likelihood, RowDeviations deviations, RowBatches rows, IRowProducts products, Workspace workspace)
    {
        var (sums, squares) = products.Marginals(likelihood.Outcomes.Weights);
        ((double[])[.. sums, .. squares]).CopyTo(Numbers[Totals..]);
        var curvature = workspace.Square;
        if (likelihood.HasIndependentRows)
        {
            products.Moments(deviations.RowCurvatures, curvature);
        }
        else
        {
            curvature.ResizeSquare(Width - 1).Clear();
            deviations.Write(rows, [.. Enumerable.Range(0, Width - 1)], workspace.Batch, (batch, first) =>
                workspace.RankUpdate.Add(curvature, batch, deviations.Scales.AsSpan(first)));
        }

        for (var row = 0; row < curvature.Rows; row++)
        {
            curvature.UpperRow(row).CopyTo(UpperRow(row));
        }
    }
}
