using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>How some contrasts of a fit rest on its clusters.</summary>
/// <param name="Variances">Each cluster's part of their variance, up to a common factor.</param>
/// <param name="DesignEffect">Their variance over that with independent rows of equal weight.</param>
/// <param name="HiddenShare">Of their variance, the part that leaves no residual, as one cluster alone decides it.</param>
internal sealed record Support(double[] Variances, double DesignEffect, double HiddenShare)
{
    /// <summary>How many clusters with equal parts would spread the variance as evenly.</summary>
    public double EffectiveClusters => Variances.Sum() is > 0 and var sum ? sum * sum / Vectors.SumOfSquares(Variances) : Variances.Length;
}

/// <summary>
/// A model of the noise that allows for survey weights, and for one correlation between any two rows of a cluster. It has few
/// parameters, so it holds up where a sandwich has too few clusters to go by.
/// </summary>
internal sealed class WorkingCovariance
{
    /// <summary>After so many products with a cluster's block of the hat matrix, only leverages near 1 leave a trace.</summary>
    private const int HatPowers = 8;

    /// <summary>A cluster whose leverages sum to less hides under a hundredth of any variance.</summary>
    private const double LeastHiding = 0.75;

    private readonly RowTerms _terms;
    private readonly DenseMatrix _solved;
    private readonly IReadOnlyList<int[]> _clusters;
    private readonly double[] _rootWeights;
    private readonly double[] _interceptRoots;
    private readonly bool[] _mayHide;
    private readonly double _correlation;
    private readonly double _scale;

    /// <param name="terms">Of the fit's rows.</param>
    /// <param name="solved">A⁻¹z for each of their roots z.</param>
    /// <param name="clusters">For each, the places of its rows.</param>
    /// <param name="outcomes">With the rows' weights.</param>
    /// <param name="residuals">Weighted, as ∂ℓ/∂η.</param>
    public WorkingCovariance(RowTerms terms, DenseMatrix solved, IReadOnlyList<int[]> clusters, Outcomes outcomes, double[] residuals)
    {
        var information = terms.Curvatures.Sum();
        (_terms, _solved, _clusters, _rootWeights) = (terms, solved, clusters, Array.ConvertAll(outcomes.Weights, Math.Sqrt));
        _interceptRoots = Array.ConvertAll(terms.Curvatures, curvature => Math.Sqrt(curvature / information));
        double Leverage(int row) => Vectors.Dot(terms.Roots.Row(row), solved.Row(row)) + (terms.Curvatures[row] / information);
        _mayHide = [.. clusters.Select(rows => rows.Sum(Leverage) >= LeastHiding)];

        // The divisor is what the design effect would be if the weights did not depend on the outcome.
        DesignEffect = outcomes.DesignEffect(residuals);
        _scale = DesignEffect / (Vectors.Dot(outcomes.Weights, terms.Curvatures) / information);
        double[] unweighted = [.. residuals.Zip(outcomes.Weights, (residual, weight) => residual / weight)];
        FollowsOutcome = !outcomes.HasEqualWeights
            && (_scale is < 0.8 or > 1.25 || Math.Abs(unweighted.Sum()) > 3 * Vectors.Norm(unweighted));
        double[] deviations = [.. _interceptRoots];
        Vectors.Multiply(deviations, _rootWeights);
        _correlation = SharedPart(residuals) / SharedPart(deviations) is > 0 and var ratio ? Math.Min(1, ratio) : 0;
    }

    /// <summary>That of the weights, over all rows.</summary>
    public double DesignEffect { get; }

    /// <summary>Whether the weights depend on the outcome, as those of sampled controls do.</summary>
    public bool FollowsOutcome { get; }

    public bool HasClusters => _clusters.Count < _solved.Rows;

    /// <param name="contrasts">A row of weights for each.</param>
    /// <param name="start">The place of the first coefficient that they weigh.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Support Of(DenseMatrix contrasts, int start)
    {
        double[] variances = new double[_clusters.Count], loads = new double[_solved.Rows];
        double plain = 0, hidden = 0;
        for (var contrast = 0; contrast < contrasts.Rows; contrast++)
        {
            Vectors.Dots(_solved.Values[start..], _solved.Stride, contrasts.Row(contrast), loads);
            plain += Vectors.SumOfSquares(loads);
            for (var cluster = 0; cluster < variances.Length; cluster++)
            {
                double sum = 0, squares = 0;
                foreach (var row in _clusters[cluster])
                {
                    var load = loads[row] * _rootWeights[row];
                    (sum, squares) = (sum + load, squares + (load * load));
                }

                variances[cluster] += squares + (_correlation * ((sum * sum) - squares));
                hidden += _mayHide[cluster] ? Hidden(_clusters[cluster], loads) : 0;
            }
        }

        return plain > 0 ? new(variances, _scale * variances.Sum() / plain, hidden / plain) : new(variances, 1, 0);
    }

    /// <summary>The sum of the products of two rows of one cluster, over the sum of the squares.</summary>
    private double SharedPart(double[] values)
    {
        double Products(int[] rows) => rows.Sum(row => values[row]) is var sum && rows.Length > 1
            ? (sum * sum) - rows.Sum(row => values[row] * values[row])
            : 0;

        return HasClusters ? _clusters.Sum(Products) / Vectors.SumOfSquares(values) : 0;
    }

    /// <summary>The squared length of the part of a cluster's loads that the fit reproduces from that cluster alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Hidden(int[] rows, double[] allLoads)
    {
        double[] loads = Array.ConvertAll(rows, row => allLoads[row]), move = new double[_solved.Columns];
        double first = Vectors.SumOfSquares(loads), left = first;
        for (var power = 0; power < HatPowers && left > 1e-3 * first; power++)
        {
            double intercept = 0;
            Array.Clear(move);
            for (var place = 0; place < rows.Length; place++)
            {
                Vectors.AddScaled(loads[place], _solved.Row(rows[place]), move);
                intercept += loads[place] * _interceptRoots[rows[place]];
            }

            for (var place = 0; place < rows.Length; place++)
            {
                loads[place] = Vectors.Dot(_terms.Roots.Row(rows[place]), move) + (intercept * _interceptRoots[rows[place]]);
            }

            left = Vectors.SumOfSquares(loads);
        }

        return Math.Min(first, left);
    }
}
