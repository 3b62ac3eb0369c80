using System.Buffers;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Takes a column's values, applies an operation, matches a category, or else is the number.</summary>
internal readonly record struct Step(string? Column = null, Operation? Operation = null, double Number = 0, LevelMatch? Match = null)
{
    /// <summary>How many more values there are after the step than before it.</summary>
    public int Growth => 1 - (Operation?.Arity() ?? 0);
}

/// <summary>A number computed for each row, such as log(x / 10), as steps in postfix order.</summary>
internal sealed class Expression
{
    public const int BlockRows = 4096;

    private readonly int _stackDepth;

    public Expression(IEnumerable<Step> steps)
    {
        Steps = steps.ToArray();
        _stackDepth = Steps.Count == 1 ? Steps[0].Growth : Depths(Steps).Max();
    }

    public IReadOnlyList<Step> Steps { get; }

    public IEnumerable<string> Columns => BareColumn is { } only ? [only] : Steps.SelectMany(step => step.Match is { } match
        ? match.Source.Walk().SelectMany(part => part is Category.Column column ? [column.Name] : part.Input?.Columns ?? [])
        : step.Column is { } name ? [name] : []).Distinct();

    /// <summary>The columns that it reads as numbers, and not as levels.</summary>
    public IEnumerable<string> NumberColumns =>
        Steps.Select(step => step.Column).OfType<string>().Union(Categories.SelectMany(part => part.Input?.NumberColumns ?? []));

    /// <summary>Whether it can have a value where a cell is missing, or be NA where none is.</summary>
    public bool DecidesMissing =>
        Steps.Any(step => step.Match is not null || step.Operation >= Operation.IsMissing || double.IsNaN(step.Number));

    /// <summary>Whether the formula asks for NA in some rows, be it outright or by breaks or levels that leave values out.</summary>
    public bool CanBeUndefined => Steps.Any(step => double.IsNaN(step.Number)) || Categories.Any(part =>
        part is Category.Cut or Category.Recoded or Category.Constant { Level: null } || part.Input is { CanBeUndefined: true });

    /// <summary>The match, where the expression is nothing more.</summary>
    public LevelMatch? SoleMatch => Steps is [{ Match: var match }] ? match : null;

    /// <summary>The column, where the expression is nothing more.</summary>
    public string? BareColumn => Steps is [{ Column: var column }] ? column : null;

    /// <summary>The same for the same arithmetic, however it was spaced or bracketed.</summary>
    public string Key => string.Join(' ', Steps.Select(step =>
        step.Column is { } name ? $"{name.Length}`{name}" : step.Operation?.Name() ?? step.Match?.Key ?? Cell.Format(step.Number)));

    private IEnumerable<Category> Categories => Steps.SelectMany(step => step.Match?.Source.Walk() ?? []);

    public static Expression Of(string column) => new([new Step(column)]);

    /// <summary>Whether every operation finds its operands, and exactly one value is left.</summary>
    public static bool IsComplete(IEnumerable<Step> steps) => Depths(steps).ToList() is [.., 1] depths && depths.Min() > 0;

    /// <summary>Writes the value that the last step leaves.</summary>
    public void Evaluate(RowSelection rows, int firstRow, Span<double> values)
    {
        if (BareColumn is { } column)
        {
            rows.ReadNumbers(rows.Table[column], firstRow, values);
            return;
        }

        var stack = ArrayPool<double>.Shared.Rent(_stackDepth * Math.Min(BlockRows, values.Length));
        for (var done = 0; done < values.Length; done += BlockRows)
        {
            EvaluateBlock(rows, firstRow + done, Math.Min(BlockRows, values.Length - done), stack).CopyTo(values[done..]);
        }

        ArrayPool<double>.Shared.Return(stack);
    }

    private static IEnumerable<int> Depths(IEnumerable<Step> steps)
    {
        var depth = 0;
        foreach (var step in steps)
        {
            yield return depth += step.Growth;
        }
    }

    private Span<double> EvaluateBlock(RowSelection rows, int firstRow, int count, Span<double> stack)
    {
        var top = -count;
        foreach (var step in Steps)
        {
            top += step.Growth * count;
            var values = stack.Slice(top, count);
            if (step.Operation is { } operation)
            {
                operation.Apply(values, stack[(top + count)..]);
            }
            else if (step.Column is { } column)
            {
                rows.ReadNumbers(rows.Table[column], firstRow, values);
            }
            else if (step.Match is { } match)
            {
                match.Evaluate(rows, firstRow, values);
            }
            else
            {
                values.Fill(step.Number);
            }
        }

        return stack.Slice(top, count);
    }
}
