using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VgpencrCluster.Core.DataChecks;
using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Validation;

/// <summary>
/// Looks for signal that a model has left in its residuals. Each group is tested by least squares, which no coding of its
/// columns can change, whereas the priors shrink hardest what lies in small differences between collinear columns.
/// </summary>
internal sealed class ResidualChecks
{
    /// <summary>Over all groups, by Bonferroni's bound.</summary>
    private const double Significance = 0.01;

    /// <summary>Coefficients whose squares are this many times what uncorrelated columns would need are shrunk too hard.</summary>
    private const double HarmfulInflation = 2.5;

    /// <summary>Groups whose columns correlate more than this are also tested together.</summary>
    private const double NearlyCollinear = 0.9;

    private const int MostPartners = 2;

    /// <summary>No sparse model, picked for its error, leaves this share of its residuals to one group.</summary>
    private const double LargeShare = 1.0 / 3;

    /// <summary>As a share of the response's variance, about the least that the moments resolve to two digits.</summary>
    private const double ExactFit = 1e-13;

    /// <summary>Keeps a block with exactly collinear columns invertible.</summary>
    private const double Ridge = 1e-11;

    private readonly DatasetHeader _header;
    private readonly DesignMatrix _matrix;
    private readonly TrainingSet _training;
    private readonly QuadraticForm _form;
    private readonly Workspace _workspace = new(CorePool.Alone);
    private readonly double[] _gradient;
    private readonly double _residual;
    private readonly int _rows;
    private readonly int _designGroups;
    private readonly bool _isHorseshoe;
    private readonly bool _suggestsPrior;

    public ResidualChecks(Dataset dataset, int[]? workingSet, Solution model, FitOptions options)
    {
        (_matrix, _rows, _designGroups) = (DesignMatrix.Of(dataset, workingSet), dataset.Header.RowCount, dataset.Groups.Count);
        _training = Family.Of(options.Family, options.Ties).Train(_matrix, default, standardize: true, _workspace);
        (_header, _isHorseshoe) = (dataset.Header, options.Prior == PriorKind.Horseshoe);
        _suggestsPrior = _isHorseshoe && options.Method.Takes(UserOption.Prior);
        var beta = _training.Scaling.Standardize(column => model.Coefficients[_matrix.SourceColumn(column)]);
        if (_training.Expansion is { } expansion)
        {
            // The score test takes the F test's place. Its noise is the family's own, unless the rows show more.
            expansion.MoveTo(beta);
            (_form, _gradient) = (expansion.Expand(), expansion.Gradient);
            _residual = Math.Max(_rows, expansion.Likelihood.Pearson(expansion.Links) ?? 0);
            return;
        }

        _form = _training.Form;
        var residual = _form.NewResidual();
        _form.Retreat(residual, 0, Array.ConvertAll(beta, value => -value));
        _form.Gradient(residual, 0, _gradient = new double[beta.Length]);
        _residual = _form.Weight - Vectors.Dot(beta, _form.Cross) - Vectors.Dot(beta, _gradient);
    }

    /// <summary>The residuals' variance, as a share of the response's. NaN for a response with a link.</summary>
    public double UnexplainedShare => _training.Expansion is null ? _residual / _form.Weight : double.NaN;

    /// <param name="names">Of the groups.</param>
    /// <param name="isPickedForError">False where the user chose λ, and may well want a small model.</param>
    /// <param name="reported">The model, unless none was picked and this is only the path's end.</param>
    public IEnumerable<Diagnostic> Warnings(Names names, bool isPickedForError, Solution? reported = null)
    {
        string Name(Leftover leftover) => string.Join(" with ", leftover.Groups.Select(names.Group));
        bool IsFactor(Leftover leftover) => _isHorseshoe && leftover.Groups is [var only] && names.IsFactor(only);

        if (UnexplainedShare < ExactFit)
        {
            yield return new(Code.ExactFit,
                "The model fits the response to within rounding, so no smaller effect can be found. Check whether the "
                + "response is computed from a predictor, and subtract that part if it is meant to be.");
            yield break;
        }

        if (!isPickedForError && UnexplainedShare > 1 + 1e-9)
        {
            yield return new(Code.WorseThanNull,
                "The model is worse than predicting the mean, even on the rows that it was fitted to. Do not use it.");
        }

        var named = new HashSet<int>();
        var left = _training.Groups.Droppable
            .Select(group => Test([group]) ?? (Partners(group) is [_, ..] partners ? Test([.. partners.Append(group).Order()]) : null))
            .OfType<Leftover>().OrderByDescending(leftover => leftover.Share).Where(leftover => leftover.Groups.All(named.Add)).ToList();
        foreach (var alike in left.Where(leftover => leftover.Inflation > HarmfulInflation).GroupBy(IsFactor))
        {
            var cause = alike.Key
                ? ". It lies between the factor's first level and the others, which the prior shrinks hardest, so the order of the "
                    + "levels decides the result. Make a common and typical level the first, with relevel(x, ref=...)."
                : ". It lies in small differences between nearly collinear columns, which the prior shrinks hardest. Use poly() without "
                    + "raw=TRUE, centre a variable before taking powers or products, or give a difference as a term.";
            var remedy = _suggestsPrior ? (Sentence)$" Or try {UserOption.AdaptivePrior}." : null;
            yield return new(Code.HiddenEffect, $"The model misses a clear effect of {Wording.List(alike.Select(Name))}{cause}{remedy}");
        }

        var hidden = left.Where(leftover => leftover.Inflation > HarmfulInflation).SelectMany(leftover => leftover.Groups).ToHashSet();
        var factors = (names.Factors ?? []).Where(factor => !hidden.Contains(factor.Group));
        var unit = _training.Expansion is null ? Math.Sqrt(UnexplainedShare * _header.Variances[^1]) : 1;
        foreach (var warning in reported is null ? [] : RareFirstLevels.Warnings(_header, reported, unit, factors, ShiftOfFirst))
        {
            yield return warning;
        }

        if (isPickedForError && _training.Expansion is null
            && left is [{ Share: > LargeShare, Inflation: <= HarmfulInflation } largest, ..])
        {
            yield return new(Code.Underfit,
                $"The model underfits {Name(largest)}: least squares would remove {100 * largest.Share:F0}% of the "
                + $"residual variance. If one covariate explains nearly all of the response, put it in {UserOption.Keep}. Otherwise "
                + $"try {UserOption.MinRule}.");
        }
    }

    /// <summary>A Newton step for the first level alone, in the link's units. Without a dummy, it moves as all others move back.</summary>
    private double ShiftOfFirst(FactorColumns factor)
    {
        var (end, sign) = factor.HasFirst ? (factor.Start + 1, 1) : (factor.Start + factor.Width, -1);
        var direction = _training.Scaling
            .Standardize(column => _matrix.SourceColumn(column) is var source && source >= factor.Start && source < end ? sign : 0)
            .Index().Where(entry => entry.Item != 0).ToList();
        var curvature = direction.Sum(row => direction.Sum(column =>
            row.Item * column.Item * _form[Math.Min(row.Index, column.Index), Math.Max(row.Index, column.Index)]));
        return direction.Sum(entry => entry.Item * _gradient[entry.Index]) / curvature;
    }

    /// <summary>The groups that are most nearly collinear with this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Partners(int group)
    {
        var (groups, found) = (_training.Groups, new List<(int Group, double Product)>());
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
        var groups = _training.Groups;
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
        var sources = Array.ConvertAll(tested, group => _matrix.SourceGroup(_training.Scaling.SourceGroups[group]));
        return pValue * _designGroups < Significance
            ? new Leftover(sources, share, columns.Zip(step, (column, slope) => _form.Squares[column] * slope * slope).Sum() / gain)
            : null;
    }

    /// <param name="Groups">Those that were tested together, as the dataset numbers them.</param>
    /// <param name="Share">Of the residuals' sum of squares, what least squares on these columns removes.</param>
    /// <param name="Inflation">The squared norm of those coefficients, over that with uncorrelated columns.</param>
    private sealed record Leftover(int[] Groups, double Share, double Inflation);
}
