using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;

namespace VgpencrCluster.Core.Work;

/// <summary>Scores each solution of a path and notes which groups it selects.</summary>
internal sealed class PathRecorder(DesignMatrix matrix, int designColumns, TrainingSet training)
{
    private readonly double[] _theta = new double[matrix.Dataset.Width];
    private readonly bool[] _isSelected = new bool[matrix.Dataset.Groups.Count];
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
            if (_isSelected[group] != matrix.Dataset.Groups.IsSelected(_theta, group))
            {
                _isSelected[group] = !_isSelected[group];
                changes.Add(matrix.SourceGroup(group));
            }
        }

        _changes.Add([.. changes]);
        if (training.Split.IsAllRows)
        {
            var intercept = _theta[^1] - Vectors.Dot(matrix.Dataset.Header.Means, _theta);
            var coefficients = new double[designColumns];
            for (var column = 0; column < _theta.Length - 2; column++)
            {
                coefficients[matrix.SourceColumn(column)] = _theta[column];
            }

            _solutions.Add(new Solution(point.Lambda, point.Distance, intercept, coefficients));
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
