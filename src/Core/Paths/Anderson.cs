using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Paths;

/// <summary>
/// Anderson acceleration of the sweeps: learns how a sweep's change responds to its start, and proposes the point
/// where the change should vanish. What it has learnt carries over to the next λ, where the sweep is nearly the same map.
/// </summary>
internal sealed class Anderson(WorkingSet set)
{
    private const int Memory = 6;

    /// <summary>Keeps nearly dependent directions from blowing up the proposal.</summary>
    private const double Ridge = 1e-8;

    private readonly Iterate?[] _resultSteps = new Iterate?[Memory];
    private readonly double[]?[] _changeSteps = new double[]?[Memory];
    private readonly double[] _products = new double[Memory * Memory];
    private readonly Iterate _lastResult = new(set);
    private double[] _change = new double[set.Capacity];
    private double[] _lastChange = new double[set.Capacity];
    private int _recorded;
    private bool _hasLast;

    /// <summary>The next sweep is at another λ, so it cannot be compared with the last.</summary>
    public void StartOver() => _hasLast = false;

    public void Forget() => _recorded = 0;

    public void BeforeSweep(Iterate start) => Array.Copy(start.Beta, _change, set.Columns);

    /// <summary>Learns from the sweep that led to <paramref name="result"/>.</summary>
    public void AfterSweep(Iterate result)
    {
        var change = _change.AsSpan(0, set.Columns);
        Vectors.AddScaled(-1, result.Beta.AsSpan(0, set.Columns), change);
        if (_hasLast)
        {
            var newest = _recorded++ % Memory;
            var (resultStep, changeStep) = (_resultSteps[newest] ??= new Iterate(set), _changeSteps[newest] ??= new double[set.Capacity]);
            resultStep.CopyFrom(result);
            resultStep.Add(-1, _lastResult);
            change.CopyTo(changeStep);
            Vectors.AddScaled(-1, _lastChange.AsSpan(0, set.Columns), changeStep);
            for (var other = 0; other < Math.Min(_recorded, Memory); other++)
            {
                _products[(newest * Memory) + other] = _products[(other * Memory) + newest] =
                    Vectors.Dot(changeStep.AsSpan(0, set.Columns), _changeSteps[other]);
            }
        }

        _lastResult.CopyFrom(result);
        (_lastChange, _change, _hasLast) = (_change, _lastChange, true);
    }

    /// <summary>False if there is nothing to go on yet.</summary>
    public bool TryPropose(Iterate proposal)
    {
        var count = Math.Min(_recorded, Memory);
        Span<double> weights = stackalloc double[count];
        for (var index = 0; index < count; index++)
        {
            weights[index] = Vectors.Dot(_lastChange.AsSpan(0, set.Columns), _changeSteps[index]);
        }

        if (count == 0 || !TrySolve(weights))
        {
            return false;
        }

        proposal.CopyFrom(_lastResult);
        for (var index = 0; index < count; index++)
        {
            proposal.Add(-weights[index], _resultSteps[index]!);
        }

        return true;
    }

    /// <summary>Gauss-Jordan elimination on the normal equations, which are a few rows and positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySolve(Span<double> vector)
    {
        Span<double> matrix = stackalloc double[Memory * Memory];
        _products.CopyTo(matrix);
        for (var pivot = 0; pivot < vector.Length; pivot++)
        {
            var pivotRow = matrix.Slice(pivot * Memory, vector.Length);
            if (!((pivotRow[pivot] += Ridge * _products[(pivot * Memory) + pivot]) > 0))
            {
                return false;
            }

            for (var row = 0; row < vector.Length; row++)
            {
                var factor = row == pivot ? 0 : matrix[(row * Memory) + pivot] / pivotRow[pivot];
                vector[row] -= factor * vector[pivot];
                for (var column = pivot + 1; column < pivotRow.Length; column++)
                {
                    matrix[(row * Memory) + column] -= factor * pivotRow[column];
                }
            }
        }

        for (var row = 0; row < vector.Length; row++)
        {
            vector[row] /= matrix[(row * Memory) + row];
        }

        return true;
    }
}
