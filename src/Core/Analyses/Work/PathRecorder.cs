using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>Scores each solution of a path and notes which groups it selects.</summary>
internal sealed class PathRecorder(PathModels models, TrainingSet training, bool keepsModels)
{
    private readonly List<PathPoint> _unscored = [];
    private readonly List<double[]> _scores = [];
    private readonly List<int[]> _changes = [];
    private readonly List<Solution> _solutions = [];
    private readonly List<FoldModel> _models = [];
    private int[] _selected = [];
    private double _worstViolation;

    public void Record(PathPoint point)
    {
        if (_unscored.Count == training.Scorer.Batch)
        {
            Score([]);
        }

        _unscored.Add(point with { Coefficients = [.. point.Coefficients] });
        _worstViolation = Math.Max(_worstViolation, point.Violation);
        var selected = models.Selected(point.Coefficients);
        var isAsBefore = selected.AsSpan().SequenceEqual(_selected);
        _changes.Add(isAsBefore ? [] : [.. selected.Except(_selected).Concat(_selected.Except(selected)).Order()]);
        _selected = selected;
    }

    public PathResult ToResult()
    {
        var ofNull = Score([models.NullTheta])[^1];
        double[] Sums(int index) => [.. _scores.Select(scores => scores[index])];
        var metrics = training.Scorer.Metrics.Select((entry, index) => new MetricSums(entry.Metric, entry.Weight, Sums(index + 1)));
        return new(training.Scorer.Weight, Sums(0), [.. _changes], _worstViolation, [.. _solutions])
        {
            NullLoss = ofNull[0],
            Metrics = [.. metrics],
            Models = keepsModels ? new FoldModels(models.Groups, [.. _models]) : null,
        };
    }

    /// <summary>Scores the waiting solutions, and any others with them.</summary>
    private double[][] Score(double[][] others)
    {
        var thetas = models.Thetas(_unscored.ConvertAll(point => point.Coefficients));
        var scores = training.Scorer.Score([.. thetas, .. others]);
        _scores.AddRange(scores[..thetas.Length]);
        foreach (var (point, theta) in _unscored.Zip(thetas))
        {
            if (keepsModels)
            {
                _models.Add(models.ToFoldModel(point, theta));
            }

            if (training.Split.IsAllRows)
            {
                _solutions.Add(models.ToSolution(point, theta));
            }
        }

        _unscored.Clear();
        return scores;
    }
}
