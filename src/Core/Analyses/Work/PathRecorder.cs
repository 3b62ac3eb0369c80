using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>Scores each solution of a path and notes which groups it selects.</summary>
internal sealed class PathRecorder(DesignMatrix matrix, int designColumns, TrainingSet training, bool keepsModels)
{
    private readonly List<(PathPoint Point, double[] Theta)> _unscored = [];
    private readonly bool[] _isSelected = new bool[matrix.Dataset.Groups.Count];
    private readonly List<double[]> _scores = [];
    private readonly List<int[]> _changes = [];
    private readonly List<Solution> _solutions = [];
    private readonly List<FoldModel> _models = [];
    private double _worstViolation;

    public void Record(PathPoint point)
    {
        if (_unscored.Count == training.Scorer.Batch)
        {
            Score([]);
        }

        var theta = Theta(point.Coefficients);
        _unscored.Add((point, theta));
        _worstViolation = Math.Max(_worstViolation, point.Violation);

        var changes = new List<int>();
        for (var group = 0; group < _isSelected.Length; group++)
        {
            if (_isSelected[group] != matrix.Dataset.Groups.IsSelected(theta, group))
            {
                _isSelected[group] = !_isSelected[group];
                changes.Add(matrix.SourceGroup(group));
            }
        }

        _changes.Add([.. changes]);
    }

    public PathResult ToResult()
    {
        var ofNull = Score([Theta([])])[^1];
        double[] Sums(int index) => [.. _scores.Select(scores => scores[index])];
        var metrics = training.Scorer.Metrics.Select((entry, index) => new MetricSums(entry.Metric, entry.Weight, Sums(index + 1)));
        return new(training.Scorer.Weight, Sums(0), [.. _changes], _worstViolation, [.. _solutions])
        {
            NullLoss = ofNull[0],
            Metrics = [.. metrics],
            Models = keepsModels
                ? new FoldModels([.. Enumerable.Range(0, matrix.Dataset.Groups.Count).Select(matrix.SourceGroup)], [.. _models])
                : null,
        };
    }

    private double[] Theta(double[] coefficients)
    {
        var theta = new double[matrix.Dataset.Width];
        training.Scaling.Unscale(coefficients, theta);
        return theta;
    }

    /// <summary>Scores the waiting solutions, and any others with them.</summary>
    private double[][] Score(double[][] others)
    {
        var scores = training.Scorer.Score([.. _unscored.Select(entry => entry.Theta), .. others]);
        _scores.AddRange(scores[.._unscored.Count]);
        foreach (var (point, theta) in _unscored)
        {
            var intercept = theta[StoredRow.Constant] - Vectors.Dot(matrix.Dataset.Header.Means, theta);
            if (keepsModels)
            {
                _models.Add(new FoldModel(intercept, theta[StoredRow.Columns]));
            }

            if (training.Split.IsAllRows)
            {
                var slopes = SparseVector.Of(designColumns, theta.AsSpan(StoredRow.Columns), matrix.SourceColumn);
                _solutions.Add(new Solution(point.Lambda, point.Distance, intercept, slopes));
            }
        }

        _unscored.Clear();
        return scores;
    }
}
