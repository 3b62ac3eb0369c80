namespace VgpencrCluster.Core.Kernels;

/// <summary>The large buffers of one slot. They outlive a fit, so that no fit allocates on the large-object heap.</summary>
internal sealed class Workspace(CoreTeam team)
{
    public RankUpdate RankUpdate { get; } = RankUpdate.Create(team);

    public Cholesky Cholesky { get; } = Cholesky.Create(team);

    /// <summary>The standardised training set, for as long as the fit lasts.</summary>
    public DenseMatrix Training { get; } = new();

    /// <summary>The held-out rows or their moments, for as long as the fit lasts.</summary>
    public DenseMatrix HeldOut { get; } = new();

    /// <summary>The path solver's part of the quadratic form, for as long as the path lasts.</summary>
    public AlignedBuffer Panels { get; } = new();

    /// <summary>Its low-rank sketch of the training set, likewise.</summary>
    public DenseMatrix Sketch { get; } = new();

    /// <summary>A few rows on their way into a rank update.</summary>
    public DenseMatrix Batch { get; } = new();

    /// <summary>A matrix on its way into a factorisation.</summary>
    public DenseMatrix Square { get; } = new();

    /// <summary>The running unit's token, checked between cycles, sweeps and batches.</summary>
    public CancellationToken Cancellation { get; set; }
}
