using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Moments;

/// <summary>A standardised training set, with yᵀy = n. It lives in its workspace until the next one is loaded.</summary>
internal abstract class TrainingSet(Scaling scaling, double[] cross, double[] squares, HeldOut heldOut)
{
    public Scaling Scaling => scaling;

    public GroupLayout Groups => scaling.Groups;

    /// <summary>n.</summary>
    public double Weight => scaling.Weight;

    /// <summary>c = Xᵀy.</summary>
    public double[] Cross => cross;

    /// <summary>The diagonal of S = XᵀX.</summary>
    public double[] Squares => squares;

    public HeldOut HeldOut => heldOut;

    public static TrainingSet Load(Dataset dataset, Split split, bool standardize, Workspace workspace) =>
        dataset.Form == DatasetForm.Wide
            ? WideTrainingSet.Load(dataset, dataset.Items.Divide(split), standardize, workspace)
            : GramTrainingSet.Load(dataset, dataset.Items.Divide(split), standardize, workspace);

    /// <summary>A view of the same numbers, with each column as a group of its own.</summary>
    public abstract TrainingSet Ungrouped();

    /// <summary>One group's diagonal block of S, row by row.</summary>
    public abstract double[] Block(int group);
}
