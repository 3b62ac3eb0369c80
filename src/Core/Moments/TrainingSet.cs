using System.Runtime.CompilerServices;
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

    /// <summary>How many groups to each side of every group can have their entries of S read at little cost.</summary>
    public abstract int Reach { get; }

    public static TrainingSet Load(Dataset dataset, Split split, bool standardize, Workspace workspace) =>
        dataset.Form == DatasetForm.Wide
            ? WideTrainingSet.Load(dataset, dataset.Items.Divide(split), standardize, workspace)
            : GramTrainingSet.Load(dataset, dataset.Items.Divide(split), standardize, workspace);

    /// <summary>A view of the same numbers, with each column as a group of its own.</summary>
    public abstract TrainingSet Ungrouped();

    /// <summary>c − Sβ, which is Xᵀ times the residuals.</summary>
    public abstract double[] Gradient(double[] beta);

    /// <summary>One entry of S.</summary>
    public abstract double Product(int row, int column);

    /// <summary>The largest absolute entry of S between two groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LargestProduct(int group, int other)
    {
        double largest = 0;
        for (var row = Groups.Start(group); row < Groups.Start(group + 1); row++)
        {
            for (var column = Groups.Start(other); column < Groups.Start(other + 1); column++)
            {
                largest = Math.Max(largest, Math.Abs(Product(row, column)));
            }
        }

        return largest;
    }

    /// <summary>One group's diagonal block of S, row by row.</summary>
    public abstract double[] Block(int group);
}
