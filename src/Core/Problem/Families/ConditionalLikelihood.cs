using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>The exact likelihood of matched sets, given each one's number of cases. Rows must come in <see cref="Order"/>.</summary>
internal sealed class ConditionalLikelihood : Likelihood
{
    /// <summary>
    /// The exact curvature of a set with several cases costs the cube of its rows. A larger set has Hájek's, with exact variances,
    /// whose error falls as the set grows. Its likelihood and its gradient stay exact, and so do the estimates.
    /// </summary>
    public const int MostPairedRows = 200;

    private const int HajekRounds = 20;
    private const double LeastLink = -300;

    /// <summary>Those with both outcomes. Any other says nothing.</summary>
    private readonly (int Start, int End, int Cases)[] _sets;

    private readonly CaseDraw _draw = new();
    private readonly double[] _odds;
    private readonly double[] _sums;
    private readonly double[] _levels;

    public ConditionalLikelihood(Outcomes outcomes)
        : base(outcomes)
    {
        _sets = [.. outcomes.StratumRuns().Select(set => (set.Start, set.End, Cases: outcomes.Response.AsSpan(set.Start..set.End).Count(1)))
            .Where(set => set.Cases > 0 && set.Cases < set.End - set.Start)];
        (_odds, _sums, _levels) = (NewVector(), new double[_sets.Length], new double[_sets.Length]);
        Information = _sets.Sum(set => outcomes.Weights[set.Start] * set.Cases * (1 - ((double)set.Cases / (set.End - set.Start))));
    }

    public override double Information { get; }

    public override bool HasIndependentRows => false;

    /// <summary>Set by set, and in each the cases first.</summary>
    public static int[] Order(Outcomes outcomes, int[] rows) =>
        [.. rows.OrderBy(outcomes.StratumOf).ThenByDescending(row => outcomes.Response[row])];

    /// <summary>Conditioning removes it.</summary>
    public override double FitIntercept(double[] links) => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Deviance(double[] links)
    {
        SumOdds(links);
        Elementary.Log(_sums);
        double sum = 0;
        for (var set = 0; set < _sets.Length; set++)
        {
            var (start, end, cases) = _sets[set];
            sum += Outcomes.Weights[start]
                * (cases == 1 ? _sums[set] - (links[start] - _levels[set]) : -_draw.Of(links.AsSpan(start..end), cases));
        }

        return 2 * sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        SumOdds(links);
        Array.Clear(residuals);
        for (var set = 0; set < _sets.Length; set++)
        {
            var (start, end, cases) = _sets[set];
            var weight = Outcomes.Weights[start];
            Span<double> flips = residuals.AsSpan(start..end), spreads = curvature.RowCurvatures.AsSpan(start..end);
            if (cases == 1)
            {
                for (var row = 0; row < flips.Length; row++)
                {
                    spreads[row] = _odds[start + row] / _sums[set];
                    (flips[row], flips[0]) = row == 0 ? (0, 0) : (spreads[row], flips[0] + spreads[row]);
                }
            }
            else
            {
                _draw.Of(links.AsSpan(start..end), cases);
                _draw.Flips(flips);
                WriteHajekWeights(flips, spreads);
            }

            var pairs = cases > 1 && flips.Length <= MostPairedRows ? _draw.Pairs(flips, weight) : null;
            for (var row = 0; row < flips.Length; row++)
            {
                (flips[row], spreads[row]) = (row < cases ? weight * flips[row] : -weight * flips[row], weight * spreads[row]);
            }

            if (pairs is null)
            {
                curvature.OfScatter(start, end);
            }
            else
            {
                curvature.OfPairs(start, pairs);
            }
        }
    }

    /// <summary>Each row counts against the mean of its own set.</summary>
    public override void Complete(RowTerms terms, double[] residuals)
    {
        var mean = new double[terms.Roots.Columns];
        foreach (var (start, end) in Outcomes.StratumRuns())
        {
            var (curvatures, total) = (terms.Curvatures[start..end], terms.Curvatures[start..end].Sum());
            Array.Clear(mean);
            var shares = Array.ConvertAll(curvatures, own => own > 0 ? own / total : 0);
            Vectors.AddRows(terms.Roots.RowsFrom(start), terms.Roots.Stride, shares, mean);
            for (var row = start; row < end; row++)
            {
                terms.Set(row, mean, residuals[row]);
            }
        }
    }

    /// <summary>The weights c whose scatter, diag(c) − ccᵀ/Σc, gives each row's outcome its variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteHajekWeights(ReadOnlySpan<double> flips, Span<double> weights)
    {
        weights.Clear();
        double total = 0;
        for (var round = 0; round < HajekRounds; round++)
        {
            var (inverse, next) = (total > 0 ? 1 / total : 0, 0.0);
            for (var row = 0; row < weights.Length; row++)
            {
                next += weights[row] = (flips[row] * (1 - flips[row])) + (weights[row] * weights[row] * inverse);
            }

            total = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOdds(double[] links)
    {
        Array.Clear(_odds);
        for (var set = 0; set < _sets.Length; set++)
        {
            var ((start, end, _), level) = (_sets[set], double.NegativeInfinity);
            for (var row = start; row < end; row++)
            {
                level = links[row] > level ? links[row] : level;
            }

            _levels[set] = level;
            for (var row = start; row < end; row++)
            {
                _odds[row] = Math.Max(LeastLink, links[row] - level);
            }
        }

        Elementary.Exp(_odds);
        for (var set = 0; set < _sets.Length; set++)
        {
            _sums[set] = 0;
            for (var row = _sets[set].Start; row < _sets[set].End; row++)
            {
                _sums[set] += _odds[row];
            }
        }
    }
}
