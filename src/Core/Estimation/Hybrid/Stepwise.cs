using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// Tests each group of a training set by least squares, given those that are in the model. The sweep operator moves a group in or
/// out at the cost of a pass over the quadratic for each of its columns.
/// </summary>
internal sealed class Stepwise
{
    /// <summary>As a share of a column's information. It lets exactly collinear columns be swept, and counts them once.</summary>
    private const double Ridge = 1e-8;

    private readonly GroupLayout _groups;
    private readonly DenseMatrix _swept;
    private readonly Workspace _workspace;
    private readonly KnownNoise? _noise;
    private readonly bool[] _isIn;
    private readonly double[] _ridges;
    private readonly double _rows;

    public Stepwise(TrainingSet training, BackgroundBuffers buffers)
    {
        var (form, count) = (training.Form, training.Groups.Columns);
        (_groups, _workspace, _noise, _rows) = (training.Groups, buffers.Workspace, training.Noise, form.Weight);
        (_swept, _isIn) = (buffers.Tests.Resize(count + 1, count + 1), new bool[_groups.Count]);
        _ridges = Array.ConvertAll(form.Squares, squares => squares > 0 ? Ridge * squares : 1);
        var block = form.Block(0, count);
        for (var row = 0; row < count; row++)
        {
            block.AsSpan(row * count, count).CopyTo(_swept.Row(row));
            _swept[row, row] += _ridges[row];
            _swept[row, count] = _swept[count, row] = form.Cross[row];
        }

        _swept[count, count] = form.Weight;
    }

    /// <summary>The columns in the model.</summary>
    public int Columns { get; private set; }

    public bool Holds(int group) => _isIn[group];

    /// <summary>Moves a group into the model, or out of it.</summary>
    public void Toggle(int group)
    {
        var sign = (_isIn[group] = !_isIn[group]) ? 1 : -1;
        Columns += sign * _groups.Size(group);
        for (var pivot = _groups.Start(group); pivot < _groups.Start(group + 1); pivot++)
        {
            _workspace.Cancellation.ThrowIfCancellationRequested();
            var line = _swept.Row(pivot);
            var inverse = 1 / (sign > 0 ? Math.Max(line[pivot], _ridges[pivot] / 2) : line[pivot]);
            for (var row = 0; row < line.Length; row++)
            {
                if (row != pivot)
                {
                    Vectors.AddScaled(-line[row] * inverse, line, _swept.Row(row));
                    _swept[row, pivot] = sign * line[row] * inverse;
                }
            }

            foreach (ref var entry in line)
            {
                entry *= sign * inverse;
            }

            line[pivot] = -inverse;
        }
    }

    /// <summary>The normal score of what a group adds to the others in the model; −∞ where it adds no column.</summary>
    public double Score(int group)
    {
        var (start, size, last) = (_groups.Start(group), _groups.Size(group), _groups.Columns);
        var (block, factor) = (_workspace.Square.ResizeSquare(size), _workspace.Factor.Take().Value);
        for (var row = 0; row < size; row++)
        {
            block.UpperRow(row).Clear();
            Vectors.AddScaled(_isIn[group] ? -1 : 1, _swept.Row(start + row)[(start + row)..(start + size)], block.UpperRow(row));
        }

        double[] cross = _swept.Row(last).Slice(start, size).ToArray(), solved = [.. cross], variances = new double[size];
        if (!factor.TryFactor(block, variances))
        {
            return double.NegativeInfinity;
        }

        factor.Solve(solved);
        if (_isIn[group])
        {
            variances = [.. Enumerable.Range(0, size).Select(row => block[row, row])];
        }
        else
        {
            factor.InverseDiagonal(variances);
        }

        var (gain, rank) = (Vectors.Dot(cross, solved), size - Vectors.Dot(variances, _ridges.AsSpan(start, size)));
        var (without, others) = _isIn[group] ? (_swept[last, last] + gain, Columns - size) : (_swept[last, last], Columns);
        var chiSquared = _noise is { Precision: var precision } ? precision * gain
            : -Math.Max(1, _rows - 2 - others - (rank / 2)) * Elementary.Log(Math.Max(1e-15, 1 - (gain / without)));
        return rank > 0.5 && chiSquared > 0 ? NormalScore.OfChiSquared(chiSquared, Math.Max(1, rank)) : double.NegativeInfinity;
    }
}
