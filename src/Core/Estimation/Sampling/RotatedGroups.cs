using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sampling;

/// <summary>
/// A linear model that changes one group at a time. Each group is turned to the eigenvectors of its block of S, where its
/// columns are orthogonal, so an update needs no factorisation. A group that stays at 0 costs no pass over the others.
/// </summary>
internal sealed class RotatedGroups
{
    /// <summary>An eigenvalue below this share of its group's largest belongs to collinear columns, and counts as 0.</summary>
    private const double NullShare = 1e-10;

    private readonly GroupLayout _groups;
    private readonly QuadraticForm _form;
    private readonly double[] _residual;

    /// <summary>For each group, its eigenvectors one after another.</summary>
    private readonly double[][] _rotations;

    private readonly double[] _gradient;

    public RotatedGroups(QuadraticForm form, GroupLayout groups)
    {
        (_form, _groups, _residual, SumOfSquares) = (form, groups, form.NewResidual(), form.Weight);
        (Squares, Coefficients) = (new double[groups.Columns], new double[groups.Columns]);
        (_gradient, _rotations) = (new double[groups.LargestSize], new double[groups.Count][]);
        for (var group = 0; group < _groups.Count; group++)
        {
            var size = _groups.Size(group);
            var eigen = Matrix<double>.Build.Dense(size, size, form.Block(groups.Start(group), size)).Evd(Symmetricity.Symmetric);
            var values = eigen.D.Diagonal();
            var least = NullShare * values.Maximum();
            values.Select(value => value > least ? value : 0).ToArray().CopyTo(Squares, _groups.Start(group));
            _rotations[group] = eigen.EigenVectors.ToColumnMajorArray();
        }
    }

    /// <summary>For each rotated column, its sum of squares.</summary>
    public double[] Squares { get; }

    /// <summary>Of the rotated columns. Only <see cref="Move"/> may change them.</summary>
    public double[] Coefficients { get; }

    /// <summary>The residual sum of squares.</summary>
    public double SumOfSquares { get; private set; }

    /// <summary>The group's rotated columns times the residual of all other groups, at the start of <paramref name="cross"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> PartialCross(int group, double[] cross)
    {
        int start = _groups.Start(group), size = _groups.Size(group);
        var gradient = _gradient.AsSpan(0, size);
        _form.Gradient(_residual, start, gradient);
        for (var axis = 0; axis < size; axis++)
        {
            var eigenvector = _rotations[group].AsSpan(axis * size, size);
            var sum = Squares[start + axis] * Coefficients[start + axis];
            for (var column = 0; column < eigenvector.Length; column++)
            {
                sum += eigenvector[column] * gradient[column];
            }

            cross[axis] = sum;
        }

        return cross.AsSpan(0, size);
    }

    /// <summary>Gives new coefficients to a group, given its <see cref="PartialCross"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int group, ReadOnlySpan<double> cross, ReadOnlySpan<double> values)
    {
        var start = _groups.Start(group);
        var back = _gradient.AsSpan(0, values.Length);
        back.Clear();
        for (var axis = 0; axis < values.Length; axis++)
        {
            double before = Coefficients[start + axis], change = values[axis] - before;
            SumOfSquares += change * ((Squares[start + axis] * (values[axis] + before)) - (2 * cross[axis]));
            Coefficients[start + axis] = values[axis];
            AddEigenvector(group, axis, -change, back);
        }

        SumOfSquares = Math.Max(0, SumOfSquares);
        _form.UpdateResidual(_residual, start, back);
    }

    /// <summary>Writes a group's coefficients for the training set's own columns.</summary>
    public void Unrotate(int group, Span<double> coefficients)
    {
        coefficients.Clear();
        for (var axis = 0; axis < coefficients.Length; axis++)
        {
            AddEigenvector(group, axis, Coefficients[_groups.Start(group) + axis], coefficients);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddEigenvector(int group, int axis, double factor, Span<double> target)
    {
        var eigenvector = _rotations[group].AsSpan(axis * target.Length, target.Length);
        for (var column = 0; column < target.Length; column++)
        {
            target[column] += factor * eigenvector[column];
        }
    }
}
