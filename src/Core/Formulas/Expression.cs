using System.Buffers;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas;

/// <summary>Takes a column's values, or applies an operation, or else is the number.</summary>
internal readonly record struct Step(string? Column = null, Operation? Operation = null, double Number = 0)
{
    /// <summary>How many more values there are after the step than before it.</summary>
    public int Growth => 1 - (Operation?.Arity() ?? 0);
}

/// <summary>A number computed for each row, such as log(x / 10), as steps in postfix order.</summary>
internal sealed class Expression
{
    private const int BlockRows = 4096;

    private readonly int _stackDepth;

    public Expression(IEnumerable<Step> steps)
    {
        Steps = [.. steps];
        _stackDepth = Depths(Steps).Max();
    }

    public IReadOnlyList<Step> Steps { get; }

    public IEnumerable<string> Columns => Steps.Select(step => step.Column).OfType<string>().Distinct();

    /// <summary>The column, where the expression is nothing more.</summary>
    public string? BareColumn => Steps is [{ Column: var column }] ? column : null;

    /// <summary>The same for the same arithmetic, however it was spaced or bracketed.</summary>
    public string Key => string.Join(' ', Steps.Select(step =>
        step.Column is { } name ? $"{name.Length}`{name}" : step.Operation?.Name() ?? Cell.Format(step.Number)));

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
            else
            {
                values.Fill(step.Number);
            }
        }

        return stack.Slice(top, count);
    }
}
