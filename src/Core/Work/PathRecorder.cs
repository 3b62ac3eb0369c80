using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;

namespace VgpencrCluster.Core.Work;

/// <summary>Scores each solution of a path and notes which groups it selects.</summary>
internal sealed class PathRecorder(Dataset dataset, TrainingSet training)
{
    private readonly double[] _theta = new double[dataset.Width];
    private readonly bool[] _isSelected = new bool[dataset.Groups.Count];
    private readonly List<double> _losses = [];
    private readonly List<int[]> _changes = [];
    private readonly List<Solution> _solutions = [];
    private double _worstViolation;

    public void Record(PathPoint point)
    {
        training.Scaling.Unscale(point.Coefficients, _theta);
        _losses.Add(training.HeldOutLoss(_theta));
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
        if (training.Split.IsAllRows)
        {
            var intercept = _theta[^1] - Vectors.Dot(dataset.Header.Means, _theta);
            _solutions.Add(new Solution(point.Lambda, point.Distance, intercept, _theta[..^2]));
        }
    }

    public PathResult ToResult()
    {
        training.Scaling.Unscale([], _theta);
        return new(training.HeldOutWeight, [.. _losses], [.. _changes], _worstViolation, [.. _solutions])
        {
            NullLoss = training.HeldOutLoss(_theta),
        };
    }
}
