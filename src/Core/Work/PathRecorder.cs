using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Work;

/// <summary>Scores each solution of a path and notes which groups it selects.</summary>
internal sealed class PathRecorder(Dataset dataset, TrainingSet training, bool keepsSolutions)
{
    private readonly double[] _theta = new double[dataset.Width];
    private readonly bool[] _isSelected = new bool[dataset.Groups.Count];
    private readonly List<double> _squaredErrors = [];
    private readonly List<int[]> _changes = [];
    private readonly List<Solution> _solutions = [];
    private double _worstViolation;

    public void Record(PathPoint point)
    {
        training.Scaling.Unscale(point.Coefficients, _theta);
        _squaredErrors.Add(training.HeldOut.SquaredError(_theta));
        _worstViolation = Math.Max(_worstViolation, point.Violation);
        var changes = new List<int>();
        for (var group = 0; group < _isSelected.Length; group++)
        {
            if (_isSelected[group] != dataset.Groups.IsSelected(_theta, group))
            {
                _isSelected[group] = !_isSelected[group];
                changes.Add(group);
            }
        }

        _changes.Add([.. changes]);
        if (keepsSolutions)
        {
            var intercept = _theta[^1] - Vectors.Dot(dataset.Header.Means, _theta);
            _solutions.Add(new Solution(point.Lambda, point.Distance, intercept, _theta[..^2]));
        }
    }

    public PathResult ToResult() => new(training.HeldOut.Weight, [.. _squaredErrors], [.. _changes], _worstViolation, [.. _solutions]);
}
