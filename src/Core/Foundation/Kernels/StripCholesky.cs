using System.Numerics;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// Everything is one forward substitution, X ← X L⁻ᵀ, on a band of strips. Rows of A give the next rows of L, here.
/// Rows of the identity give those of L⁻ᵀ, in <see cref="BandSolver{T, TValue}"/>.
/// </summary>
internal sealed unsafe class StripCholesky<T, TValue> : Cholesky, IParts
    where T : unmanaged, ILanes<T, TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    private readonly PanelTriangle<T, TValue> _factor = new();
    private readonly AlignedBuffer _diagonal = new();
    private readonly CorePool _team;
    private readonly BandSolver<T, TValue> _bands;
    private DenseMatrix? _source;
    private bool _isPositive;

    /// <summary>A band on another thread waits here for the rows that it needs.</summary>
    private volatile int _finalRows;

    public StripCholesky(CorePool team) => (_team, _bands) = (team, new BandSolver<T, TValue>(_factor, team));

    private static int Height => Blocking<T, TValue>.StripHeight;

    private static int Block => Blocking<T, TValue>.Depth;

    public override bool TryFactor(DenseMatrix symmetric, ReadOnlySpan<double> diagonal)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(symmetric.HoldsTiles, true);
        var size = symmetric.Rows;
        _factor.Resize(size);
        diagonal[..size].CopyTo(_diagonal.Reserve(size).Span);
        (_source, _isPositive, _finalRows) = (symmetric, true, 0);
        _team.Run(this, (size + Block - 1) / Block, (double)size * size * size / 3);
        return _isPositive;
    }

    public override double LogDeterminant()
    {
        double sum = 0;
        for (var row = 0; row < _factor.Size; row++)
        {
            sum += Math.Log(double.CreateTruncating(_factor.InversePivots[row]));
        }

        return -2 * sum;
    }

    public override void InverseDiagonal(double[] diagonal) => _bands.Solve(null, diagonal, null);

    public override void InverseForms(DenseMatrix rows, double[] forms) => _bands.Solve(rows, forms, null);

    public override void Whiten(DenseMatrix? rows, DenseMatrix target) =>
        _bands.Solve(rows, null, target.Resize(_factor.Size, rows?.Rows ?? _factor.Size).Clear());

    /// <summary>
    /// Factors one band of rows, a square block at a time, so that its strips share each block of L while it is in cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int part)
    {
        int bandTop = part * Block, bandEnd = Math.Min(bandTop + Block, _factor.PaddedSize);
        for (var first = 0; first <= bandTop; first += Block)
        {
            Load(bandTop, bandEnd, first);
            for (var waiting = default(SpinWait); _finalRows < Math.Min(first + Block, bandTop);)
            {
                waiting.SpinOnce(sleep1Threshold: -1);
            }

            for (var from = 0; from <= first && from < bandTop; from += Block)
            {
                for (var top = bandTop; top < bandEnd; top += Height)
                {
                    var end = Math.Min(first + Block, Math.Min(top + Height, bandEnd));
                    _factor.Substitute(_factor.Panel(top), PanelTriangle<T, TValue>.PanelStride(top), from, from + Block, first, end);
                }
            }
        }

        for (var top = bandTop; top < bandEnd; top += Height)
        {
            FinishStrip(bandTop, top, Math.Min(top + Height, bandEnd));
        }

        _finalRows = bandEnd;
    }

    protected override void Solve(Span<double> vector, bool throughLower) => _factor.Solve(vector, throughLower);

    /// <summary>One block of a band's rows of A. Rows past the end of A continue it as the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int bandTop, int bandEnd, int first)
    {
        nint sourceStride = _source!.Stride;
        for (var top = bandTop; top < bandEnd; top += Height)
        {
            var source = _source.Start + top;
            var strip = _factor.Panel(top);
            var (stride, end, column) = (PanelTriangle<T, TValue>.PanelStride(top), Math.Min(first + Block, top + Height), first);
            for (var whole = top + Height <= _factor.Size ? Math.Min(top, end) : 0; column < whole; column++)
            {
                var from = source + (column * sourceStride);
                var to = strip + (column * T.Width);
                T.Store(T.LoadDoubles(from), to);
                T.Store(T.LoadDoubles(from + T.Width), to + stride);
                T.Store(T.LoadDoubles(from + (2 * T.Width)), to + (2 * stride));
            }

            for (var row = top; row < top + Height && column < end; row += T.Width)
            {
                LoadEdge(row, column, end);
            }
        }
    }

    /// <summary>Some columns of a panel that meets the diagonal or the end of A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadEdge(int row, int first, int end)
    {
        var rows = Math.Clamp(_factor.Size - row, 0, T.Width);
        var source = _source!.Start + ((nint)first * _source.Stride) + row;
        var entries = _factor.Panel(row) + (first * T.Width);
        for (var column = first; column < end; column++, source += _source.Stride, entries += T.Width)
        {
            var isWhole = rows == T.Width && column < row;
            T.Store(isWhole ? T.LoadDoubles(source) : default, entries);
            for (var lane = Math.Max(0, column - row); !isWhole && lane < rows; lane++)
            {
                entries[lane] = TValue.CreateTruncating(source[lane]);
            }

            if (column >= row && column < row + T.Width)
            {
                entries[column - row] += column < _factor.Size ? TValue.CreateTruncating(_diagonal.Start[column]) : TValue.One;
            }
        }
    }

    /// <summary>A strip's part of its band's block on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishStrip(int bandTop, int top, int end)
    {
        var strip = _factor.Panel(top);
        var stride = PanelTriangle<T, TValue>.PanelStride(top);
        _factor.Substitute(strip, stride, bandTop, top, bandTop, top);
        for (var column = top; column < end; column += T.Width)
        {
            TValue* panel = _factor.Panel(column), tile = strip + (column * T.Width);
            var before = bandTop * T.Width;
            MicroKernel.Subtract<T, TValue>(strip + before, stride, panel + before, column - bandTop, tile, stride, T.Width);
            FactorDiagonalTile(tile, stride, panel + (column * T.Width), _factor.InversePivots + column);
        }
    }

    /// <summary>Factors the tile's W × W block on the diagonal, and solves the tile's other rows against it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorDiagonalTile(TValue* tile, nint stride, TValue* block, TValue* inversePivots)
    {
        for (var column = 0; column < T.Width; column++)
        {
            var pivot = block[(column * T.Width) + column];
            if (!(pivot > TValue.Zero && TValue.IsFinite(pivot)))
            {
                (_isPositive, pivot) = (false, TValue.One);
            }

            var inverse = T.Broadcast(inversePivots[column] = TValue.One / TValue.Sqrt(pivot));
            for (var panel = block; panel < tile + (3 * stride); panel += stride)
            {
                var solved = T.Multiply(T.Load(panel + (column * T.Width)), inverse);
                T.Store(solved, panel + (column * T.Width));
                for (var later = column + 1; later < T.Width; later++)
                {
                    var entries = panel + (later * T.Width);
                    T.Store(T.SubtractProduct(T.Load(entries), solved, T.Broadcast(block[(column * T.Width) + later])), entries);
                }
            }
        }
    }
}
