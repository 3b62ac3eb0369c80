using MathNet.Numerics;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Core.Work;
using static System.FormattableString;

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

    private readonly TrainingSet _training;
    private readonly Workspace _workspace = new(CoreTeam.Alone);
    private readonly Names _names;
    private readonly double[] _gradient;
    private readonly double _residual;
    private readonly int _rows;

    public ResidualChecks(Dataset dataset, Solution model, Names names)
    {
        (_training, _names, _rows) = (TrainingSet.Load(dataset, default, standardize: true, _workspace), names, dataset.Header.RowCount);
        var scaling = _training.Scaling;
        double[] beta = [.. scaling.SourceColumns.Select((source, column) =>
            model.Coefficients[source] * scaling.ResponseMultiplier / scaling.Multipliers[column])];
        _gradient = _training.Gradient(beta);
        _residual = _training.Weight - Vectors.Dot(beta, _training.Cross) - Vectors.Dot(beta, _gradient);
    }

    /// <param name="isPickedForError">False where the user chose λ, and may well want a small model.</param>
    public IEnumerable<string> Warnings(bool isPickedForError)
    {
        if (_residual < ExactFit * _training.Weight)
        {
            yield return "The model fits the response to within rounding, so no smaller effect can be found. Check whether the "
                + "response is computed from a predictor, and subtract that part if it is meant to be.";
            yield break;
        }

        if (!isPickedForError && _residual > (1 + 1e-9) * _training.Weight)
        {
            yield return "The model is worse than predicting the mean, even on the rows that it was fitted to. Do not use it.";
        }

        var groups = _training.Groups;
        var named = new HashSet<int>();
        var left = Enumerable.Range(0, groups.Count).Where(group => !groups.IsKept(group))
            .Select(group => Test([group]) ?? (Partners(group) is [_, ..] partners ? Test([.. partners.Append(group).Order()]) : null))
            .OfType<Leftover>().OrderByDescending(leftover => leftover.Share).Where(leftover => leftover.Groups.All(named.Add)).ToList();
        foreach (var alike in left.Where(leftover => leftover.Inflation > HarmfulInflation).GroupBy(IsFactor))
        {
            yield return $"The model misses a clear effect of {Wording.List(alike.Select(Name))}" + (alike.Key
                ? ". It lies between the factor's first level and the others, which the prior shrinks hardest, so the order of the "
                    + "levels decides the result. Make a common and typical level the first, with relevel(x, ref=...), or keep() the term."
                : ". It lies in small differences between nearly collinear columns, which the prior shrinks hardest. Use poly() without "
                    + "raw=TRUE or ns(), centre a variable before taking powers or products, give a difference as a term, or keep() them.");
        }

        if (isPickedForError && left is [{ Share: > LargeShare, Inflation: <= HarmfulInflation } largest, ..])
        {
            yield return Invariant($"The model underfits {Name(largest)}: least squares would remove {100 * largest.Share:F0}% of the ")
                + "residual variance. If one covariate explains nearly all of the response, keep() it. Otherwise try '--rule min'.";
        }
    }

    private string Name(Leftover leftover) => string.Join(" with ", leftover.Groups.Select(_names.Group));

    private bool IsFactor(Leftover leftover) => leftover.Groups is [var only] && _names.IsFactor(only);

    /// <summary>The groups that are most nearly collinear with this one.</summary>
    private int[] Partners(int group)
    {
        var groups = _training.Groups;
        var found = new List<(int Group, double Product)>();
        var (first, end) = (Math.Max(0, group - _training.Reach), (int)Math.Min(groups.Count, 1L + group + _training.Reach));
        for (var other = first; other < end; other++)
        {
            if (other != group && _training.LargestProduct(group, other) is var product && product > NearlyCollinear * _training.Weight)
            {
                found.Add((other, product));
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
                block[row, column] = _training.Product(columns[row], columns[column]);
            }
        }

        if (!_workspace.Cholesky.TryFactor(block, Array.ConvertAll(columns, _ => Ridge * _training.Weight)))
        {
            return null;
        }

        double[] gradient = Array.ConvertAll(columns, column => _gradient[column]), step = [.. gradient];
        _workspace.Cholesky.Solve(step);
        var gain = Vectors.Dot(gradient, step);
        var share = Math.Clamp(gain / _residual, 0, 1);
        var pValue = SpecialFunctions.BetaRegularized((_rows - 1 - columns.Length) / 2.0, columns.Length / 2.0, 1 - share);
        var sources = Array.ConvertAll(tested, group => _training.Scaling.SourceGroups[group]);
        return pValue * groups.Count < Significance
            ? new Leftover(sources, share, _training.Weight * Vectors.SumOfSquares(step) / gain)
            : null;
    }

    /// <param name="Groups">Those that were tested together, as the dataset numbers them.</param>
    /// <param name="Share">Of the residuals' sum of squares, what least squares on these columns removes.</param>
    /// <param name="Inflation">The squared norm of those coefficients, over that with uncorrelated columns.</param>
    private sealed record Leftover(int[] Groups, double Share, double Inflation);
}
