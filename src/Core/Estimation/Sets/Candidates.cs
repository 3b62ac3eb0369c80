using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>
/// The groups that could carry an effect. A wide design's products would not fit, so there they are the clear groups, each one's
/// rivals, and the best of the rest.
/// </summary>
/// <param name="Groups">In ascending order, with the kept ones.</param>
/// <param name="Fringe">Rivals that were among the last to find room. A set with one may lack others that are as good.</param>
internal sealed record Candidates(int[] Groups, IReadOnlySet<int> Fringe)
{
    /// <summary>The room for rivals.</summary>
    public const int MostColumns = 2500;

    /// <summary>A rival has at least this share of a clear group's score, once that group is out of the model.</summary>
    private const double LeastShare = 0.3;

    /// <summary>As a share of a column's information. It lets clear groups be collinear.</summary>
    private const double Ridge = 1e-8;

    public static Candidates Of(Background background, HybridSearch search)
    {
        var (layout, clear) = (background.Data.Groups, search.Clear);
        if (layout.Columns <= ClearGroups.WholeColumns)
        {
            return new([.. Enumerable.Range(0, layout.Count)], new HashSet<int>());
        }

        var reduction = background.Reduce(clear.Members);
        var form = reduction.ToTrainingSet(search.NoisePrecision).Form;
        var (own, sparse) = (reduction.Columns, reduction.Unstretch(LeastSquares(form, background.Buffers.Workspace)));
        int[] Rivals(int member)
        {
            double[] others = [.. sparse];
            own.Groups.Part<double>(others, member).Clear();
            var scores = clear.Scores(reduction.BackgroundSlopes(others));
            var least = LeastShare * scores[own.SourceGroups[member]];
            return [.. layout.Droppable.Where(group => scores[group] > least).OrderByDescending(group => scores[group])];
        }

        var taken = new SortedSet<int>([.. clear.Members, .. clear.Shortlist(reduction.BackgroundSlopes(sparse))]);
        var fringe = Admit([.. own.Groups.Droppable.Select(Rivals)], layout, taken);
        return new([.. taken], fringe);
    }

    /// <summary>Takes each list's best, then each one's second, and so on while there is room. Returns the fringe.</summary>
    private static HashSet<int> Admit(int[][] lists, GroupLayout layout, SortedSet<int> taken)
    {
        var (depth, columns) = (0, 0);
        for (; columns < MostColumns && Array.Exists(lists, list => list.Length > depth); depth++)
        {
            columns += lists.Where(list => list.Length > depth && taken.Add(list[depth])).Sum(list => layout.Size(list[depth]));
        }

        var sure = (depth + 1) / 2;
        return [.. lists.Where(list => list.Length > depth).SelectMany(list => list[sure..depth])
            .Except(lists.SelectMany(list => list.Take(sure)))];
    }

    private static double[] LeastSquares(QuadraticForm form, Workspace workspace)
    {
        var system = form.NewRidgeSystem(workspace);
        system.Solve(Array.ConvertAll(form.Squares, squares => squares > 0 ? Ridge * squares : 1));
        return system.Mean;
    }
}
