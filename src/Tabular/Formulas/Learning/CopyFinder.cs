using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// Finds features whose inputs are the same up to origin, unit, sign and rounding. Sorting their sketches leaves few pairs,
/// and only those are compared row by row.
/// </summary>
internal sealed class CopyFinder(IReadOnlyList<Feature> features, IReadOnlyList<ColumnSketch?> sketches, RowSelection rows)
{
    // In standard deviations of a projection's difference, so that hardly any true pair is passed over.
    private const double Reach = 6;

    // A sample's rounding errors can exceed their expected size.
    private const double Slack = 1.5;

    // Bounds the work where very many columns are coarsely rounded. The nearest sketches come first.
    private const int MostNeighbours = 4096;

    private readonly Lazy<double[]> _first = new(() => new double[rows.Count]);
    private readonly Lazy<double[]> _second = new(() => new double[rows.Count]);

    /// <summary>Each set of copies, in the features' order.</summary>
    /// <param name="areRivals">Whether it is worth saying of two features that they are copies.</param>
    public IEnumerable<List<int>> Find(Func<int, int, bool> areRivals)
    {
        int[] order = [.. Enumerable.Range(0, sketches.Count).Where(feature => sketches[feature]?.Projections.All(float.IsFinite) == true)
            .OrderBy(feature => sketches[feature]!.Projections[0])];
        var sorted = Array.ConvertAll(order, feature => sketches[feature]!);
        float[] firsts = [.. sorted.Select(sketch => sketch.Projections[0])], seconds = [.. sorted.Select(sketch => sketch.Projections[1])];
        var isTaken = new bool[order.Length];
        var sets = new List<List<int>>();

        // The most coarsely rounded of a set goes first, since its reach covers all the others.
        var coarsestFirst = Enumerable.Range(0, order.Length).OrderByDescending(place => sorted[place].Error);
        foreach (var place in coarsestFirst.Where(place => !isTaken[place]))
        {
            var (reach, copies) = (Reach * Math.Sqrt(2) * sorted[place].Error, new List<int> { order[place] });
            isTaken[place] = true;
            foreach (var direction in (int[])[-1, 1])
            {
                for (int other = place + direction, left = MostNeighbours;
                    (uint)other < order.Length && left-- > 0 && Math.Abs(firsts[other] - firsts[place]) <= reach; other += direction)
                {
                    if (Math.Abs(seconds[other] - seconds[place]) <= reach && !isTaken[other] && AreClose(sorted[place], sorted[other])
                        && areRivals(order[place], order[other]) && AreCopies(order[place], order[other]))
                    {
                        (isTaken[other], left) = (true, left + 1);
                        copies.Add(order[other]);
                    }
                }
            }

            sets.AddRange(copies.Count > 1 ? [[.. copies.Order()]] : []);
        }

        return sets.OrderBy(copies => copies[0]);
    }

    private static bool AreClose(ColumnSketch first, ColumnSketch second)
    {
        var reach = Reach * double.Hypot(first.Error, second.Error);
        var projection = 0;
        while (projection < first.Projections.Length && Math.Abs(first.Projections[projection] - second.Projections[projection]) <= reach)
        {
            projection++;
        }

        return projection == first.Projections.Length && first.IsNominal == second.IsNominal;
    }

    private bool AreCopies(int first, int second)
    {
        double[] x = Standardised(first, _first.Value), z = Standardised(second, _second.Value);
        double apart = 0, opposed = 0;
        for (var row = 0; row < x.Length; row++)
        {
            apart += (x[row] - z[row]) * (x[row] - z[row]);
            opposed += (x[row] + z[row]) * (x[row] + z[row]);
        }

        // Functions of the same columns, such as year and its square, share their rounding, so it explains no difference.
        var error = features[first].Input.Columns.SequenceEqual(features[second].Input.Columns)
            ? ColumnSketch.LeastError
            : double.Hypot(sketches[first]!.Error, sketches[second]!.Error);
        return Math.Sqrt(Math.Min(apart, opposed) / x.Length) <= Slack * error;
    }

    private double[] Standardised(int feature, double[] x)
    {
        new FeatureInput(features[feature], rows).Read(0, x);
        if (features[feature].Basis is FactorBasis)
        {
            ColumnSketch.NumberByAppearance(x);
        }

        var (mean, spread) = ColumnSketch.Moments(features[feature].Filling is null ? x : Array.FindAll(x, double.IsFinite));
        foreach (ref var value in x.AsSpan())
        {
            value = double.IsNaN(value) ? 0 : (value - mean) / spread;
        }

        return x;
    }
}
