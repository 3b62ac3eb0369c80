using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>The way between a column and a basis' argument, such as x and log(x + 1).</summary>
/// <param name="Label">The column, or the argument itself where that cannot be traced back to one.</param>
/// <param name="ToInput">From the variable to the argument.</param>
/// <param name="ToVariable">The other way.</param>
internal sealed record VariableScale(string Label, Func<double, double> ToInput, Func<double, double> ToVariable)
{
    private const int CheckedPoints = 101;

    public static VariableScale Of(Feature feature)
    {
        var traced = Trace(feature.Input);
        double[] values = [.. Enumerable.Range(0, traced is null ? 0 : CheckedPoints)
            .Select(point => traced!.ToVariable(double.Lerp(feature.Least, feature.Greatest, point / (CheckedPoints - 1.0))))];

        // 1 / x has a way back, but a range that holds 0 has no one curve.
        return traced is not null && values.All(double.IsFinite)
            && values.Zip(values.Skip(1), (from, to) => Math.Sign(to - from)).Distinct().Count() == 1
            ? traced
            : Plain(feature.Label);
    }

    private static VariableScale Plain(string label) => new(label, value => value, value => value);

    /// <summary>Null unless the expression reads one column once, through steps that can be undone.</summary>
    private static VariableScale? Trace(Expression input)
    {
        var stack = new Stack<(double Number, VariableScale? Scale)>();
        foreach (var step in input.Steps)
        {
            if (step.Match is not null || step.Operation?.Arity() > 2)
            {
                return null;
            }

            if (step.Operation is not { } operation)
            {
                stack.Push((step.Number, step.Column is { } column ? Plain(column) : null));
                continue;
            }

            var (second, first) = (operation.Arity() == 2 ? stack.Pop() : default, stack.Pop());
            if ((first.Scale ?? second.Scale) is not { } inner)
            {
                stack.Push((Apply(operation, first.Number, second.Number), null));
                continue;
            }

            var (isFirst, number) = (first.Scale is not null, first.Scale is null ? first.Number : second.Number);
            if ((isFirst && second.Scale is not null) || Inverse(operation, isFirst, number) is not { } undo)
            {
                return null;
            }

            stack.Push((0, new(
                inner.Label, x => isFirst ? Apply(operation, inner.ToInput(x), number) : Apply(operation, number, inner.ToInput(x)),
                value => inner.ToVariable(undo(value)))));
        }

        return stack.Pop().Scale;
    }

    private static double Apply(Operation operation, double first, double second)
    {
        operation.Apply(new Span<double>(ref first), [second]);
        return first;
    }

    private static Func<double, double>? Inverse(Operation operation, bool isFirst, double number) => operation switch
    {
        Operation.Log => Math.Exp,
        Operation.Log2 => double.Exp2,
        Operation.Log10 => double.Exp10,
        Operation.Log1p => double.ExpM1,
        Operation.Exp => Math.Log,
        Operation.Sqrt => value => value * value,
        Operation.Negate => value => -value,
        Operation.Add => value => value - number,
        Operation.Subtract => value => isFirst ? value + number : number - value,
        Operation.Multiply => value => value / number,
        Operation.Divide => value => isFirst ? value * number : number / value,
        Operation.Power when !isFirst => value => Math.Log(value, number),
        Operation.Power when !double.IsEvenInteger(number) => value => Math.CopySign(Math.Pow(Math.Abs(value), 1 / number), value),
        _ => null,
    };
}
