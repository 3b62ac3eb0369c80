using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Kernels;

/// <summary>
/// Keeps L in the micro-kernel's panels, so nothing is ever repacked. Everything is one forward substitution,
/// X ← X L⁻ᵀ on a strip of rows: rows of A give the next rows of L, and rows of the identity give rows of L⁻ᵀ,
/// whose squared norms are the diagonal of A⁻¹.
/// </summary>
internal sealed unsafe class StripCholesky<T>(CoreTeam team) : Cholesky, IParts
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer _factor = new();
    private readonly AlignedBuffer _inversePivots = new();
    private readonly AlignedBuffer _diagonal = new();

    /// <summary>For each strip of L, how many columns are final. A strip follows one block behind the strip above.</summary>
    private int[] _finalColumns = [];

    private int _size;
    private bool _isPositive;
    private Job _job;
    private DenseMatrix? _source;
    private DenseMatrix? _whitened;
    private double[] _forms = [];

    private enum Job
    {
        Factor,
        InverseDiagonal,
        InverseForms,
    }

    private static int Height => 3 * T.Width;

    private int PaddedSize => AlignedBuffer.RoundUp(_size, T.Width);

    public override bool TryFactor(DenseMatrix symmetric, ReadOnlySpan<double> diagonal)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(symmetric.HoldsTiles, true);
        _size = symmetric.Rows;
        var strips = StripsFor(_size);
        _factor.Reserve(StripOffset(strips));
        _inversePivots.Reserve(strips * Height);
        diagonal[.._size].CopyTo(_diagonal.Reserve(_size).Span);
        if (_finalColumns.Length < strips)
        {
            _finalColumns = new int[strips];
        }

        Array.Clear(_finalColumns);
        (_job, _source, _isPositive) = (Job.Factor, symmetric, true);
        team.Run(this, strips, Math.Pow(_size, 3) / 3);
        return _isPositive;
    }

    public override double LogDeterminant()
    {
        double sum = 0;
        foreach (var inversePivot in _inversePivots.Span[.._size])
        {
            sum += Math.Log(inversePivot);
        }

        return -2 * sum;
    }

    public override void InverseDiagonal(double[] diagonal)
    {
        (_job, _forms, _whitened) = (Job.InverseDiagonal, diagonal, null);
        team.Run(this, StripsFor(_size), Math.Pow(_size, 3) / 3);
    }

    public override void InverseForms(DenseMatrix rows, double[] forms)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, _size);
        (_job, _source, _forms, _whitened) = (Job.InverseForms, rows, forms, null);
        team.Run(this, StripsFor(rows.Rows), (double)rows.Rows * _size * _size);
    }

    public override void Whiten(DenseMatrix? rows, DenseMatrix target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows?.Columns ?? _size, _size);
        (_job, _source) = (rows is null ? Job.InverseDiagonal : Job.InverseForms, rows);
        _whitened = target.Resize(_size, rows?.Rows ?? _size).Clear();
        team.Run(this, StripsFor(target.Columns), (double)target.Columns * _size * _size);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Solve(Span<double> vector, bool throughLower)
    {
        var scratch = AlignedBuffer.Scratch.Reserve(PaddedSize);
        scratch.Span[_size..PaddedSize].Clear();
        vector[.._size].CopyTo(scratch.Span);
        double* x = scratch.Start, inversePivots = _inversePivots.Start;
        for (var first = 0; throughLower && first < _size; first += T.Width)
        {
            var panel = Panel(first);
            var rest = T.Load(x + first);
            for (var column = 0; column < first; column++)
            {
                rest = T.SubtractProduct(rest, T.Load(panel + (column * T.Width)), T.Broadcast(x[column]));
            }

            T.Store(rest, x + first);
            for (var row = first; row < first + T.Width; row++)
            {
                for (var column = first; column < row; column++)
                {
                    x[row] = Math.FusedMultiplyAdd(-panel[(column * T.Width) + row - first], x[column], x[row]);
                }

                x[row] *= inversePivots[row];
            }
        }

        for (var first = PaddedSize - T.Width; first >= 0; first -= T.Width)
        {
            var panel = Panel(first);
            for (var row = first + T.Width - 1; row >= first; row--)
            {
                var solved = -(x[row] *= inversePivots[row]);
                for (var column = first; column < row; column++)
                {
                    x[column] = Math.FusedMultiplyAdd(panel[(column * T.Width) + row - first], solved, x[column]);
                }
            }

            // Lᵀ runs across the lanes, and a sum of lanes would depend on their number: so scalars, four rows at a time.
            for (var lane = T.Width - 4; lane >= 0; lane -= 4)
            {
                double x0 = -x[first + lane], x1 = -x[first + lane + 1], x2 = -x[first + lane + 2], x3 = -x[first + lane + 3];
                for (double* target = x, entries = panel + lane; target < x + first; target++, entries += T.Width)
                {
                    var partial = Math.FusedMultiplyAdd(entries[2], x2, Math.FusedMultiplyAdd(entries[3], x3, *target));
                    *target = Math.FusedMultiplyAdd(entries[0], x0, Math.FusedMultiplyAdd(entries[1], x1, partial));
                }
            }
        }

        scratch.Span[.._size].CopyTo(vector);
    }

    public void Run(int part)
    {
        if (_job == Job.Factor)
        {
            FactorStrip(part);
        }
        else
        {
            SumInverseSquares(part * Height);
        }
    }

    private static int StripsFor(int rows) => (rows + Height - 1) / Height;

    /// <summary>Strip s of L has (s + 1) × Height columns.</summary>
    private static nint StripOffset(int strip) => (nint)strip * (strip + 1) / 2 * Height * Height;

    /// <summary>The panel of L that holds a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Panel(int row)
    {
        var strip = (int)((uint)row / (uint)Height);
        var panelInStrip = (int)((uint)row / (uint)T.Width) - (3 * strip);
        return _factor.Start + StripOffset(strip) + ((nint)panelInStrip * (strip + 1) * Height * T.Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorStrip(int index)
    {
        int top = index * Height, end = Math.Min(top + Height, PaddedSize);
        var strip = Panel(top);
        nint stride = (top + Height) * T.Width;
        LoadStrip(strip, stride, top);
        for (var from = 0; from < top; from += Blocking<T>.Depth)
        {
            var to = Math.Min(from + Blocking<T>.Depth, top);
            for (var waiting = default(SpinWait); Volatile.Read(ref _finalColumns[index - 1]) < to;)
            {
                waiting.SpinOnce(sleep1Threshold: -1);
            }

            Substitute(strip, stride, from, to, end);
            Volatile.Write(ref _finalColumns[index], to);
        }

        for (var column = top; column < end; column += T.Width)
        {
            double* panel = Panel(column), tile = strip + (column * T.Width);
            MicroKernel.Subtract<T>(strip + (top * T.Width), stride, panel + (top * T.Width), column - top, tile, stride, T.Width);
            FactorDiagonalTile(tile, stride, panel + (column * T.Width), _inversePivots.Start + column);
        }

        Volatile.Write(ref _finalColumns[index], int.MaxValue);
    }

    /// <summary>Rows of A from <paramref name="top"/> on. Those past the end of A continue it as the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadStrip(double* strip, nint stride, int top)
    {
        var source = _source!.Start + top;
        nint sourceStride = _source.Stride;
        var wholeColumns = top + Height <= _size ? top : 0;
        for (var column = 0; column < wholeColumns; column++)
        {
            double* from = source + (column * sourceStride), to = strip + (column * T.Width);
            T.Store(T.Load(from), to);
            T.Store(T.Load(from + T.Width), to + stride);
            T.Store(T.Load(from + (2 * T.Width)), to + (2 * stride));
        }

        for (var column = wholeColumns; column < top + Height; column++)
        {
            for (var offset = 0; offset < Height; offset++)
            {
                var row = top + offset;
                var entry = row < _size && column <= row ? source[(column * sourceStride) + offset] : 0;
                strip[((uint)offset / T.Width * stride) + (column * T.Width) + ((uint)offset % T.Width)] =
                    column != row ? entry : row < _size ? entry + _diagonal.Start[row] : 1;
            }
        }
    }

    /// <summary>Factors the tile's W × W block on the diagonal, and solves the tile's other rows against it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorDiagonalTile(double* tile, nint stride, double* block, double* inversePivots)
    {
        for (var column = 0; column < T.Width; column++)
        {
            var pivot = block[(column * T.Width) + column];
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                (_isPositive, pivot) = (false, 1);
            }

            var inverse = T.Broadcast(inversePivots[column] = 1 / Math.Sqrt(pivot));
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

    /// <summary>Finishes a strip's columns from … to, and takes their share out of the later ones up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(double* strip, nint stride, int from, int to, int end)
    {
        for (var column = from; column < end; column += T.Width)
        {
            double* panel = Panel(column), tile = strip + (column * T.Width);
            var depth = Math.Min(column, to) - from;
            MicroKernel.Subtract<T>(strip + (from * T.Width), stride, panel + (from * T.Width), depth, tile, stride, T.Width);
            if (column < to)
            {
                MicroKernel.Solve<T>(tile, stride, panel + (column * T.Width), _inversePivots.Start + column);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumInverseSquares(int top)
    {
        var isIdentity = _job == Job.InverseDiagonal;
        int rows = Math.Min(Height, (isIdentity ? _size : _source!.Rows) - top), first = isIdentity ? top : 0, end = PaddedSize;
        var stride = end * T.Width;
        var scratch = AlignedBuffer.Scratch.Reserve(3 * stride);
        var strip = scratch.Start;
        for (var panel = 0; panel < 3; panel++)
        {
            scratch.Span[((panel * stride) + (first * T.Width))..((panel + 1) * stride)].Clear();
        }

        for (var row = 0; row < rows; row++)
        {
            var entries = strip + (row / T.Width * stride) + (row % T.Width);
            if (isIdentity)
            {
                entries[(top + row) * T.Width] = 1;
                continue;
            }

            var source = _source!.Row(top + row);
            for (var column = 0; column < source.Length; column++)
            {
                entries[column * T.Width] = source[column];
            }
        }

        for (var from = first; from < end; from += Blocking<T>.Depth)
        {
            Substitute(strip, stride, from, Math.Min(from + Blocking<T>.Depth, end), end);
        }

        if (_whitened is { } whitened)
        {
            // Rows are padded to whole vectors, so a panel may overhang the last column.
            for (var column = first; column < _size; column++)
            {
                var target = whitened.Start + ((nint)column * whitened.Stride) + top;
                for (var row = 0; row < rows; row += T.Width)
                {
                    T.Store(T.Load(strip + (row / T.Width * stride) + (column * T.Width)), target + row);
                }
            }

            return;
        }

        T upper = default, middle = default, lower = default;
        for (var entries = strip + (first * T.Width); entries < strip + (_size * T.Width); entries += T.Width)
        {
            T a = T.Load(entries), b = T.Load(entries + stride), c = T.Load(entries + (2 * stride));
            (upper, middle, lower) = (T.AddProduct(upper, a, a), T.AddProduct(middle, b, b), T.AddProduct(lower, c, c));
        }

        T.Store(upper, strip);
        T.Store(middle, strip + T.Width);
        T.Store(lower, strip + (2 * T.Width));
        scratch.Span[..rows].CopyTo(_forms.AsSpan(top));
    }
}
