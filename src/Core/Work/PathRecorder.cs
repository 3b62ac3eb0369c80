using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;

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

    public void Record(double lambda, PathSolver solver)
    {
        training.Scaling.Unscale(solver.Coefficients, _theta);
        _squaredErrors.Add(training.HeldOut.SquaredError(_theta));
        _worstViolation = Math.Max(_worstViolation, solver.Violation);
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
            _solutions.Add(new Solution(lambda, solver.Distance, intercept, _theta[..^2]));
        }
    }

    public PathResult ToResult() => new(training.HeldOut.Weight, [.. _squaredErrors], [.. _changes], _worstViolation, [.. _solutions]);
}
