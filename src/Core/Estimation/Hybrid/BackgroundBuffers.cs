using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>A slot's large buffers for the background, which stays factored while the workspace serves the working set.</summary>
internal sealed class BackgroundBuffers(Workspace workspace)
{
    public Workspace Workspace => workspace;

    public Cholesky Factor { get; } = Cholesky.Create(workspace.Cores);

    /// <summary>The training rows' kernel, or the inverse of the columns' factor.</summary>
    public DenseMatrix Square { get; } = new(startsAtZero: false);

    /// <summary>XᵀX, where the training set has not written it out.</summary>
    public DenseMatrix Gram { get; } = new();

    /// <summary>For the parts of the last <see cref="Reduction"/>.</summary>
    public Reusable<ReductionBuffers> Reduction { get; } = new(new());

    /// <summary>For the quadratic that is left for the working set.</summary>
    public Reusable<DenseMatrix> Form { get; } = new(new());

    /// <summary>Scratch within one call.</summary>
    public DenseMatrix Tests { get; } = new();
}

internal sealed class ReductionBuffers
{
    public DenseMatrix Gram { get; } = new();

    /// <summary>The working set's columns, one to a row.</summary>
    public DenseMatrix Columns { get; } = new();

    /// <summary>The same, after a solve with the factor.</summary>
    public DenseMatrix Solved { get; } = new();

    /// <summary>Scratch within one call.</summary>
    public DenseMatrix Scratch { get; } = new();
}
