using System.Runtime.CompilerServices;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>What can be asked of a column, with the meaning of the question's numbers.</summary>
internal enum Asked
{
    /// <summary>Examples, as <see cref="ColumnFacts.NeedValues"/> describes them: how many different values.</summary>
    Values,

    /// <summary>An example of each level of the category that the input matches.</summary>
    Levels,

    /// <summary>The count, the mean and the sum of squares about it, of the values that are not missing.</summary>
    Moments,

    /// <summary>A <see cref="ValueHistogram"/>: the ends of its range.</summary>
    Histogram,

    /// <summary><see cref="PolynomialBasis.Sum"/>: whether it is for a norm, the centre, and k + 1 shifts and norms.</summary>
    PolynomialSum,

    /// <summary><see cref="ColumnFacts.LevelCounts"/>, where the input is a whole feature.</summary>
    LevelCounts,
}

/// <summary>A question about an input, which is as <see cref="SentJson"/> writes it.</summary>
internal sealed record ColumnQuestion(Asked Kind, string Input, double[] Numbers);

/// <summary>Answers questions about some rows of a batch, and gathers the examples that they call for.</summary>
internal sealed class ColumnAnswers(RowSelection rows)
{
    /// <summary>A design with more is too wide for its blocks to be sent.</summary>
    public const int MostLevels = 2000;

    private readonly SortedSet<int> _examples = [];
    private readonly double[] _values = GC.AllocateUninitializedArray<double>(rows.Count);
    private string? _evaluated;
    private bool _hasTooManyLevels;

    public ReadingAnswer ToAnswer() => new()
    {
        Examples = _hasTooManyLevels ? [] : [.. _examples.Select(row => ExampleRow.Of(rows.Table, rows.TableRow(row)))],
        HasTooManyLevels = _hasTooManyLevels,
    };

    /// <summary>Questions about one input should be adjacent.</summary>
    public double[] Answer(ColumnQuestion question)
    {
        switch (question)
        {
            case { Kind: Asked.Values, Numbers: [var distinct] }:
                ShowExtremes(Evaluate(question.Input));
                ShowDistinct(_values.Select(Cell.Key), (int)distinct);
                return [];
            case { Kind: Asked.Levels }:
                ShowLevels(SentJson.ToExpression(question.Input).SoleMatch!.Source);
                return [];
            case { Kind: Asked.Moments }:
                return Moments(Array.FindAll(Evaluate(question.Input), value => !double.IsNaN(value)));
            case { Kind: Asked.Histogram, Numbers: [var low, var high] }:
                return ValueHistogram.Of(Evaluate(question.Input), low, high);
            case { Kind: Asked.PolynomialSum, Numbers: [var isNorm, var center, .. var constants] }:
                var known = constants.Length / 2;
                return [new PolynomialBasis(center, constants[..known], constants[known..])
                    .Sum(Evaluate(question.Input), known - 1, isNorm > 0)];
            default:
                return ColumnFacts.AtHand.LevelCounts(SentJson.ToFeature(question.Input), rows);
        }
    }

    /// <summary>Each different cell of a column that holds levels or text, and else its first number.</summary>
    public void ShowCells(TableColumn column, bool isDescribed)
    {
        var wanted = isDescribed && (column.KeepsCodes || column.TextCount > 0) ? ColumnFacts.EveryValue : 2;
        rows.Table.ReadWithCodes(column, 0, _values);
        ShowDistinct(_values.Select(Cell.Key), wanted);
        _evaluated = null;
    }

    public void ShowSample(int count) =>
        _examples.UnionWith(Enumerable.Range(0, Math.Min(count, rows.Count))
            .Select(index => (int)((long)index * rows.Count / Math.Min(count, rows.Count))));

    private static double[] Moments(double[] x)
    {
        if (x is [])
        {
            return [];
        }

        var mean = ColumnStatistics.Mean(x);
        return [x.Length, mean, x.Sum(value => (value - mean) * (value - mean))];
    }

    private double[] Evaluate(string input)
    {
        if (_evaluated != input)
        {
            SentJson.ToExpression(_evaluated = input).Evaluate(rows, 0, _values);
        }

        return _values;
    }

    private void ShowLevels(Category category)
    {
        if (category is Category.Column column)
        {
            rows.ReadLevels(rows.Table[column.Name], 0, _values);
            ShowDistinct(_values.Select(Cell.Key), ColumnFacts.EveryValue);
            _evaluated = null;
        }
        else
        {
            ShowDistinct(category.ReadAll(rows), ColumnFacts.EveryValue);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShowExtremes(double[] x)
    {
        int least = -1, greatest = -1, undefined = -1;
        for (var row = 0; row < x.Length; row++)
        {
            if (double.IsNaN(x[row]))
            {
                undefined = undefined < 0 ? row : undefined;
                continue;
            }

            least = least < 0 || x[row] < x[least] ? row : least;
            greatest = greatest < 0 || x[row] > x[greatest] ? row : greatest;
        }

        _examples.UnionWith(new[] { least, greatest, undefined }.Where(row => row >= 0));
    }

    private void ShowDistinct<T>(IEnumerable<T> values, int wanted)
    {
        var seen = new HashSet<T>();
        foreach (var (row, value) in values.Index())
        {
            if (seen.Add(value))
            {
                _examples.Add(row);
                _hasTooManyLevels |= seen.Count > MostLevels;
                if (seen.Count == wanted || _hasTooManyLevels)
                {
                    return;
                }
            }
        }
    }
}
