using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>How the posterior is fitted: on all groups, or on a working set that each training set finds for itself.</summary>
internal abstract class PosteriorScope
{
    private static readonly PosteriorScope Full = new AllGroups(), Screened = new ScreenedGroups();

    /// <summary>How the dataset must be stored; null where the family and the size decide.</summary>
    public virtual DatasetStorage? Storage => null;

    /// <summary><see cref="PosteriorKind.Auto"/> must have been settled by the size of the data.</summary>
    public static PosteriorScope Of(PosteriorKind kind) => kind switch
    {
        PosteriorKind.Full => Full,
        PosteriorKind.Screened => Screened,
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "The posterior is unknown, or has not been settled."),
    };

    /// <summary>The groups to fit on a training set; null for all.</summary>
    public virtual Screen? Choose(Family family, PriorType prior, Dataset dataset, Split split, Workspace workspace) => null;

    /// <summary>About how many columns one fit has.</summary>
    public abstract double FittedColumns(double rows, GroupLayout groups);

    /// <summary>For a fit of so many columns: the square matrices that it holds, and the values in its vectors.</summary>
    public abstract (int Squares, double Vectors) Memory(double rows, GroupLayout groups, double columns);

    private sealed class AllGroups : PosteriorScope
    {
        public override double FittedColumns(double rows, GroupLayout groups) => groups.Columns;

        public override (int, double) Memory(double rows, GroupLayout groups, double columns) => (4, (1000 * columns) + (4 * rows));
    }

    private sealed class ScreenedGroups : PosteriorScope
    {
        public override DatasetStorage? Storage => DatasetStorage.Columns;

        public override Screen Choose(Family family, PriorType prior, Dataset dataset, Split split, Workspace workspace) =>
            ForwardScreening.Run(family, prior, new ColumnStore(dataset), split, workspace);

        public override double FittedColumns(double rows, GroupLayout groups) => Math.Min(
            groups.Columns, groups.KeptColumns + groups.LargestSize + ForwardScreening.LikelyColumns(rows, groups));

        public override (int, double) Memory(double rows, GroupLayout groups, double columns) =>
            (6, (150.0 * groups.Columns) + (30 * rows));
    }
}
