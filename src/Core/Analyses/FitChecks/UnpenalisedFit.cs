using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>Maximum likelihood on an expansion's columns, from where it is.</summary>
internal sealed class UnpenalisedFit
{
    /// <summary>As a share of the information. It keeps exactly collinear columns solvable, and moves no estimate.</summary>
    public const double Ridge = 1e-11;

    /// <summary>A step of a hundredth of a standard error.</summary>
    private const double LastStep = 1e-4;

    /// <summary>Where the likelihood has no maximum, every Newton step moves some links by about 1, however little it gains.</summary>
    public const double DivergingMove = 0.5;

    public UnpenalisedFit(Expansion expansion, Workspace workspace)
    {
        var groups = expansion.Scaling.Groups;
        Search = new ModeSearch(expansion, [.. Enumerable.Repeat(Ridge * expansion.Likelihood.Information, groups.Columns)], workspace);
        Search.Converge(LastStep, drift: 0);
        double[] step = [.. Search.System.Mean], moves = [.. expansion.Links];
        Vectors.AddScaled(-1, expansion.Coefficients, step);
        expansion.MoveTo([.. Search.System.Mean]);
        Vectors.AddScaled(-1, expansion.Links, moves);
        Moves = moves;
        var sizes = Enumerable.Range(0, groups.Count).Select(group => Vectors.Norm(groups.Part<double>(step, group))).ToList();
        var least = moves.Max() - moves.Min() > DivergingMove ? sizes.Max() / 10 : double.PositiveInfinity;
        Diverging = [.. Enumerable.Range(0, groups.Count).Where(group => sizes[group] > least).OrderByDescending(group => sizes[group])
            .Select(group => expansion.Scaling.SourceGroups[group])];
    }

    public ModeSearch Search { get; }

    /// <summary>For each row, how far the last step moved its link.</summary>
    public double[] Moves { get; }

    /// <summary>The matrix's groups whose coefficients would grow without end, the fastest first. Empty unless they separate.</summary>
    public int[] Diverging { get; }
}
