using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Adds or subtracts XᵀX on the upper triangle of a symmetric matrix, one row of X after another.</summary>
internal abstract class RankUpdate
{
    public static RankUpdate Create(CorePool team) =>
        Lanes512.IsSupported ? new RankUpdate<Lanes512>(team)
        : Lanes256.IsSupported ? new RankUpdate<Lanes256>(team)
        : new RankUpdate<Twice<Lanes128>>(team);

    /// <summary>target += Σ xᵢxᵢᵀ over the rows xᵢ, each first multiplied by its entry of <paramref name="scales"/>, if any.</summary>
    public void Add(DenseMatrix target, DenseMatrix rows, ReadOnlySpan<double> scales = default) => Apply(target, rows, scales, true);

    /// <summary>target −= Σ xᵢxᵢᵀ over the rows xᵢ.</summary>
    public void Subtract(DenseMatrix target, DenseMatrix rows) => Apply(target, rows, default, false);

    protected abstract void Apply(DenseMatrix target, DenseMatrix rows, ReadOnlySpan<double> scales, bool adds);
}

internal sealed unsafe class RankUpdate<T>(CorePool team) : RankUpdate, IParts
    where T : unmanaged, ILanes<T>
{
    private const int RowsPerPack = 384;

    private readonly AlignedBuffer _packed = new();
    private double* _target;
    private nint _targetStride;
    private int _size;
    private int _depth;
    private bool _adds;

    private static int Height => Blocking<T, double>.StripHeight;

    private int StripCount => (_size + Height - 1) / Height;

    /// <summary>Updates the columns of one strip. The tallest comes first, which evens out the threads' shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int part)
    {
        var firstColumn = (StripCount - 1 - part) * Height;
        var rowCount = Math.Min(_size, firstColumn + Height);
        nint panelStride = _depth * T.Width;
        for (var from = 0; from < _depth; from += Blocking<T, double>.Depth)
        {
            var depth = Math.Min(Blocking<T, double>.Depth, _depth - from);
            var panel = _packed.Start + (from * T.Width);
            var strip = panel + (firstColumn / T.Width * panelStride);
            var signed = SignedCopy(strip, panelStride, depth * T.Width);
            for (var row = 0; row < rowCount; row += T.Width, panel += panelStride)
            {
                var tile = _target + (row * _targetStride) + firstColumn;
                MicroKernel.Subtract<T, double>(signed, depth * T.Width, panel, depth, tile, T.Width, _targetStride);
            }
        }
    }

    protected override void Apply(DenseMatrix target, DenseMatrix rows, ReadOnlySpan<double> scales, bool adds)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.HoldsTiles, true);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, target.Columns);
        _target = target.Start;
        (_targetStride, _size, _adds) = (target.Stride, target.Columns, adds);
        for (var first = 0; first < rows.Rows; first += RowsPerPack)
        {
            _depth = Math.Min(RowsPerPack, rows.Rows - first);
            Pack(rows, first, scales);
            team.Run(this, StripCount, (double)_depth * _size * _size);
        }

        GC.KeepAlive(target);
    }

    /// <summary>The kernel only subtracts, so adding takes the strip's negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double* SignedCopy(double* strip, nint stride, int panelLength)
    {
        var copy = AlignedBuffer.Scratch.Reserve(3 * panelLength).Start;
        var sign = T.Broadcast(_adds ? -1 : 1);
        for (var panel = 0; panel < 3; panel++)
        {
            for (var offset = 0; offset < panelLength; offset += T.Width)
            {
                T.Store(T.Multiply(T.Load(strip + (panel * stride) + offset), sign), copy + (panel * panelLength) + offset);
            }
        }

        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(DenseMatrix rows, int first, ReadOnlySpan<double> scales)
    {
        var panelStride = _depth * T.Width;
        var wholePanels = _size / T.Width;
        var packed = _packed.Reserve(3L * StripCount * panelStride);
        packed.Span[(wholePanels * panelStride)..(3 * StripCount * panelStride)].Clear();
        for (var row = 0; row < _depth; row++)
        {
            var scale = scales.IsEmpty ? 1 : scales[first + row];
            var lanes = T.Broadcast(scale);
            var source = rows.Start + ((nint)(first + row) * rows.Stride);
            var target = packed.Start + (row * T.Width);
            for (var panel = 0; panel < wholePanels; panel++, source += T.Width, target += panelStride)
            {
                T.Store(T.Multiply(T.Load(source), lanes), target);
            }

            for (var lane = 0; lane < _size % T.Width; lane++)
            {
                target[lane] = source[lane] * scale;
            }
        }

        GC.KeepAlive(rows);
    }
}
