using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>
/// Looks for signal that a model has left in its residuals. Each group is tested by least squares, which no coding of its
/// columns can change, whereas the priors shrink hardest what lies in small differences between collinear columns.
/// </summary>
internal sealed class ResidualChecks
{
    /// <summary>Over all groups, by Bonferroni's bound.</summary>
    private const double Significance = 0.01;

    /// <summary>Groups whose columns correlate more than this are also tested together.</summary>
    private const double NearlyCollinear = 0.9;

    private const int MostPartners = 2;

    private const int Hundreds = 200;

    /// <summary>Keeps a block with exactly collinear columns invertible.</summary>
    private const double Ridge = 1e-11;

    private readonly DesignMatrix _matrix;
    private readonly Residuals _fit;
    private readonly Scaling _scaling;
    private readonly QuadraticForm _form;
    private readonly Workspace _workspace;
    private readonly double[] _gradient;
    private readonly double _residual;
    private readonly int _rows;
    private readonly GroupLayout _design;

    /// <summary>With a link, the score test takes the F test's place.</summary>
    public ResidualChecks(Dataset dataset, int[]? workingSet, double[] coefficients, Family family, Workspace workspace)
    {
        (_matrix, _workspace) = (DesignMatrix.Of(dataset, workingSet), workspace);
        (_rows, _design) = (dataset.Header.RowCount, dataset.Groups);
        _fit = family.ResidualsOf(_matrix, column => coefficients[_matrix.SourceColumn(column)], workspace);
        (_scaling, _form, _gradient, _residual, UnexplainedShare) = _fit;
    }

    public double UnexplainedShare { get; }

    /// <summary>The largest first, and each group in one at most.</summary>
    public Leftover[] Leftovers()
    {
        var named = new HashSet<int>();
        return [.. _scaling.Groups.Droppable
            .Select(group => Test([group]) ?? (Partners(group) is [_, ..] partners ? Test([.. partners.Append(group).Order()]) : null))
            .OfType<Leftover>().OrderByDescending(leftover => leftover.Share).Where(leftover => leftover.Groups.All(named.Add))];
    }

    /// <summary>Among its own groups, for those that some coefficients select.</summary>
    public NearCopies[] CopiesOf(double[] coefficients) => NearCopies.Among(_matrix, _fit, coefficients, _workspace);

    /// <summary>A Newton step for that level alone, in the link's units.</summary>
    public double ShiftOf(FirstLevel level)
    {
        var direction = _scaling
            .Standardize(column => _matrix.SourceColumn(column) - level.Start is >= 0 and var place && place < level.Count ? level.Sign : 0)
            .Index().Where(entry => entry.Item != 0).ToList();
        var curvature = direction.Sum(row =>
            direction.Sum(column => row.Item * column.Item * _form[Math.Min(row.Index, column.Index), Math.Max(row.Index, column.Index)]));
        return direction.Sum(entry => entry.Item * _gradient[entry.Index]) / curvature;
    }

    /// <summary>
    /// Where a model selects most of hundreds of columns: the mean, over those, of the largest correlation with a column of a nearby
    /// group. Otherwise 0.
    /// </summary>
    public double CorrelationIfCrowded(double[] coefficients)
    {
        var groups = _scaling.Groups;
        (int Group, int Column)[] selected = [.. groups.Droppable
            .Where(group => _design.IsSelected(coefficients, _matrix.SourceGroup(_scaling.SourceGroups[group])))
            .SelectMany(group => Enumerable.Range(groups.Start(group), groups.Size(group)).Select(column => (group, column)))];
        var candidates = _design.Columns - _design.KeptColumns;
        if (candidates < Hundreds || 2 * selected.Length <= candidates)
        {
            return 0;
        }

        var reach = Math.Max(Hundreds, _form.CheapBandwidth);
        return selected.Index().Average(one => selected[Math.Max(0, one.Index - reach)..Math.Min(selected.Length, one.Index + reach)]
            .Max(other => other.Group == one.Item.Group ? 0
                : Math.Abs(_form[one.Item.Column, other.Column])
                    / Math.Sqrt(_form.Squares[one.Item.Column] * _form.Squares[other.Column])));
    }

    /// <summary>The groups that are most nearly collinear with this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Partners(int group)
    {
        var (groups, found) = (_scaling.Groups, new List<(int Group, double Product)>());
        var reach = 2 + (int)((long)_form.CheapBandwidth * groups.Count / groups.Columns);
        for (var other = Math.Max(0, group - reach); other <= Math.Min(groups.Count - 1, group + reach); other++)
        {
            double largest = 0;
            for (var row = groups.Start(group); other != group && row < groups.Start(group + 1); row++)
            {
                for (var column = groups.Start(other); column < groups.Start(other + 1); column++)
                {
                    largest = Math.Max(largest, Math.Abs(_form[row, column]));
                }
            }

            if (largest > NearlyCollinear * _form.Weight)
            {
                found.Add((other, largest));
            }
        }

        return [.. found.OrderByDescending(partner => partner.Product).Take(MostPartners).Select(partner => partner.Group)];
    }

    /// <summary>The F test of the residuals on some groups' columns; null unless it is significant.</summary>
    private Leftover? Test(int[] tested)
    {
        var groups = _scaling.Groups;
        int[] columns = [.. tested.SelectMany(group => Enumerable.Range(groups.Start(group), groups.Size(group)))];
        if (2 * columns.Length > _rows)
        {
            return null;
        }

        var block = _workspace.Square.ResizeSquare(columns.Length);
        for (var row = 0; row < columns.Length; row++)
        {
            for (var column = row; column < columns.Length; column++)
            {
                block[row, column] = _form[columns[row], columns[column]];
            }
        }

        var factor = _workspace.Factor.Take().Value;
        if (!factor.TryFactor(block, Array.ConvertAll(columns, _ => Ridge * _form.Weight)))
        {
            return null;
        }

        double[] gradient = Array.ConvertAll(columns, column => _gradient[column]), step = [.. gradient];
        factor.Solve(step);
        var gain = Vectors.Dot(gradient, step);
        var share = Math.Clamp(gain / _residual, 0, 1);
        var pValue = SpecialFunctions.BetaRegularized((_rows - 1 - columns.Length) / 2.0, columns.Length / 2.0, 1 - share);
        var sources = Array.ConvertAll(tested, group => _matrix.SourceGroup(_scaling.SourceGroups[group]));
        return pValue * _design.Count < Significance
            ? new Leftover(sources, share, columns.Zip(step, (column, slope) => _form.Squares[column] * slope * slope).Sum() / gain)
            : null;
    }
}
