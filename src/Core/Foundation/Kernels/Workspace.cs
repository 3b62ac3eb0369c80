namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>The large buffers of one slot. They outlive a fit, so that no fit allocates on the large-object heap.</summary>
internal sealed class Workspace(CorePool cores)
{
    /// <summary>The rows that go into one rank update.</summary>
    public const int BatchRows = 384;

    public CorePool Cores => cores;

    public RankUpdate RankUpdate { get; } = RankUpdate.Create(cores);

    public Reusable<Cholesky> Factor { get; } = new(Cholesky.Create(cores));

    public Reusable<Cholesky> SingleFactor { get; } = new(Cholesky.CreateSingle(cores));

    /// <summary>For the columns beside a diagonal block that is eliminated before a factorisation.</summary>
    public Reusable<DenseMatrix> Border { get; } = new(new());

    /// <summary>For a quadratic form.</summary>
    public Reusable<DenseMatrix> Training { get; } = new(new());

    /// <summary>For training rows that are passed over many times.</summary>
    public Reusable<DenseMatrix> Rows { get; } = new(new());

    /// <summary>For the dense columns of such rows, where the others are sparse.</summary>
    public Reusable<DenseMatrix> DenseColumns { get; } = new(new());

    public Reusable<DenseMatrix> HeldOut { get; } = new(new());

    /// <summary>For a working set's part of the quadratic form.</summary>
    public Reusable<AlignedBuffer> Panels { get; } = new(new());

    public Reusable<DenseMatrix> Sketch { get; } = new(new());

    /// <summary>For the one scorer at a time that works from the sums of blocks.</summary>
    public DenseMatrix AnchorImages { get; } = new();

    /// <summary>Scratch within one call: a few rows on their way into a rank update.</summary>
    public DenseMatrix Batch { get; } = new();

    /// <summary>Scratch within one call: a matrix on its way into a factorisation.</summary>
    public DenseMatrix Square { get; } = new();

    /// <summary>The running unit's token, checked between cycles, sweeps and batches.</summary>
    public CancellationToken Cancellation { get; set; }
}
