using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>The rows that say most of each kept column, at the mode of all rows.</summary>
internal sealed class DecisiveRows
{
    /// <summary>So many rows are followed for a column, and all others count as a quadratic.</summary>
    private const int MostRows = 200;

    /// <summary>A row decides a column if it has this share of what all rows say of it.</summary>
    private const double DecisiveShare = 0.02;

    /// <summary>So many columns that share a row are fitted together, as a rare level is with its own slopes.</summary>
    private const int MostColumns = 8;

    private readonly DesignMatrix _matrix;
    private readonly Family _family;
    private readonly Workspace _workspace;
    private readonly Likelihood _likelihood;
    private readonly int[] _rows;
    private readonly double[] _links, _residuals, _curvatures;
    private readonly Column[] _columns;

    public DecisiveRows(Dataset dataset, Family family, double[] theta, Workspace workspace)
    {
        (_matrix, _family, _workspace) = (DesignMatrix.Of(dataset), family, workspace);
        (_likelihood, _rows) = family.TrainingLikelihood(dataset.Header.Outcomes!, default, dataset.Items.Divide(default).Training);
        var (batches, deviations) = (new RowBatches(_matrix, _rows, workspace.Rows.Take(), workspace), _likelihood.NewDeviations());
        (_links, _residuals, _curvatures) = (new double[_rows.Length], new double[_rows.Length], deviations.RowCurvatures);
        batches.Multiply([theta], [_links]);
        _likelihood.AddOffsets(_links);
        _likelihood.Differentiate(_links, _residuals, deviations);
        _columns = [.. from kept in dataset.Groups.Kept
                       from column in Enumerable.Range(dataset.Groups.Start(kept), dataset.Groups.Size(kept))
                       where dataset.Header.Variances[column] > 0
                       select new Column(kept, column, Math.Min(MostRows, _rows.Length / (2 * MostColumns)))];
        foreach (var (batch, first) in batches.Pass())
        {
            for (var row = 0; row < batch.Rows; row++)
            {
                Add(batch.Row(row), first + row);
            }
        }
    }

    public double Dispersion => Math.Max(1, _likelihood.Outcomes.WeightScale * _likelihood.Pearson(_links) / _rows.Length ?? 1);

    /// <summary>One for each column that a few rows decide, together with the others that those rows decide.</summary>
    public IEnumerable<(int[] Groups, FewRowsFit Fit)> Fits()
    {
        var deciding = _columns.ToDictionary(column => column, column => column.Deciding());
        var decided = _columns.SelectMany(column => deciding[column], (column, place) => (column, place))
            .ToLookup(pair => pair.place, pair => pair.column);
        var (curvature, residual) = (_curvatures.Sum(), _residuals.Sum());
        return _columns.Where(column => deciding[column] is not [])
            .Select(Column[] (column) =>
                [.. deciding[column].SelectMany(place => decided[place]).Prepend(column).Distinct().Take(MostColumns).OrderBy(Number)])
            .DistinctBy(columns => string.Join(' ', columns.Select(Number)))
            .Select(columns => (columns.Select(column => column.Group).Distinct().ToArray(), FitOf(columns, curvature, residual)));
    }

    private static int Number(Column column) => column.Number;

    private void Add(ReadOnlySpan<double> row, int place)
    {
        foreach (var column in _columns)
        {
            column.Add(row[column.Number], _curvatures[place], _residuals[place], place);
        }
    }

    /// <summary>A column is measured from its mean over the other rows, as the intercept takes up whatever those share.</summary>
    private FewRowsFit FitOf(Column[] columns, double allCurvature, double allResidual)
    {
        int[] places = [.. columns.SelectMany(column => column.Places).Distinct().Order()];
        double[] Pick(double[] all) => Array.ConvertAll(places, place => all[place]);
        var (rows, curvatures, residuals) = (Array.ConvertAll(places, place => _rows[place]), Pick(_curvatures), Pick(_residuals));
        var (curvature, residual, read) = (allCurvature - curvatures.Sum(), allResidual - residuals.Sum(), _workspace.Batch);
        _matrix.ReadUnweighted(rows, read);
        FewRowsFit.Column Centred(Column column)
        {
            double[] values = [.. rows.Select((_, row) => read[row, column.Number])];
            var sum = column.Sum - Vectors.Dot(curvatures, values);
            var mean = curvature > 0 ? sum / curvature : 0;
            var squares = column.Squares - values.Zip(curvatures, (value, weight) => weight * value * value).Sum();
            return new(
                Array.ConvertAll(values, value => value - mean), column.Gradient - Vectors.Dot(residuals, values) - (mean * residual),
                Math.Max(0, squares - (mean * sum)), _matrix.Dataset.Header.Variances[column.Number]);
        }

        var (outcomes, family, links) = _family.AsIndependentRows(_likelihood.Outcomes.Take(places), Pick(_links), curvatures);
        return new(rows, family, outcomes, links, Array.ConvertAll(columns, Centred));
    }

    /// <summary>A kept column's sums over the rows, and the places of those that say most of it.</summary>
    private sealed class Column(int group, int number, int mostRows)
    {
        private readonly PriorityQueue<int, double> _heaviest = new();
        private double _say, _leastSay;

        public int Group => group;

        public int Number => number;

        public double Sum { get; private set; }

        public double Squares { get; private set; }

        public double Gradient { get; private set; }

        public IEnumerable<int> Places => _heaviest.UnorderedItems.Select(item => item.Element);

        /// <summary>The residual counts too, as an unlikely event pulls hard, though it has little curvature.</summary>
        public void Add(double value, double curvature, double residual, int place)
        {
            var say = value * value * (curvature + Math.Abs(residual));
            (Sum, Squares, Gradient) = (Sum + (curvature * value), Squares + (curvature * value * value), Gradient + (residual * value));
            _say += say;
            if (say > _leastSay)
            {
                _heaviest.Enqueue(place, say);
                if (_heaviest.Count > mostRows)
                {
                    _heaviest.TryDequeue(out _, out _leastSay);
                }
            }
        }

        /// <summary>The heaviest first.</summary>
        public int[] Deciding() =>
        [
            .. _heaviest.UnorderedItems.Where(item => item.Priority > DecisiveShare * _say)
                .OrderByDescending(item => item.Priority).Select(item => item.Element),
        ];
    }
}
