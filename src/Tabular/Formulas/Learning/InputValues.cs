using System.Runtime.CompilerServices;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Computes an expression for all rows in use, and refuses values that no model can take.</summary>
internal static class InputValues
{
    /// <summary>Returns the expression with each scale() replaced by the mean and spread found in these rows.</summary>
    /// <remarks>The caller goes on to count up to <paramref name="distinct"/> different values.</remarks>
    public static Expression Learn(
        string label, Expression input, RowSelection rows, double[] values, ColumnFacts? facts = null, int distinct = 1)
    {
        var learned = Scale(input.Steps, facts ??= ColumnFacts.AtHand, scaled =>
        {
            facts.NeedValues(scaled, 1);
            Compute(label, scaled, rows, values);
            return values;
        });
        facts.NeedValues(learned, distinct);
        Compute(label, learned, rows, values);
        return learned;
    }

    /// <summary>Replaces each scale() by arithmetic with the mean and spread of the values that its argument is given.</summary>
    public static Expression Scale(IEnumerable<Step> written, ColumnFacts facts, Func<Expression, double[]> valuesOf)
    {
        var steps = new List<Step>();
        foreach (var step in written)
        {
            if (step.Operation != Operation.Center && step.Operation != Operation.Standardize)
            {
                steps.Add(step);
            }
            else if (new Expression(steps) is var argument && valuesOf(argument) is { Length: > 0 } values)
            {
                var (mean, spread) = facts.Moments(argument, values);
                steps.AddRange([new Step(Number: mean), new Step(Operation: Operation.Subtract)]);
                if (step.Operation == Operation.Standardize && spread > 0)
                {
                    steps.AddRange([new Step(Number: spread), new Step(Operation: Operation.Divide)]);
                }
            }
        }

        return new Expression(steps);
    }

    public static string DescribeCells(Expression input, Table table, int row) => Wording.List(input.Columns.Select(name =>
        $"column {Wording.Quote(name)} is "
        + (table.CellAt(table[name], row) is var cell && Cell.IsMissing(cell) ? "NA" : table[name].Format(cell))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(string label, Expression input, RowSelection rows, Span<double> values)
    {
        input.Evaluate(rows, 0, values);
        for (var row = 0; row < values.Length; row++)
        {
            if (!(Math.Abs(values[row]) <= FormulaLimits.Magnitude))
            {
                throw Unusable(label, input, rows.Table, rows.TableRow(row), values[row]);
            }
        }
    }

    private static InputException Unusable(string label, Expression input, Table table, int row, double value)
    {
        var cells = DescribeCells(input, table, row);
        var functions = input.Steps.Select(step => step.Operation?.Name() ?? "").ToList();
        var infinity = value < 0 ? "-Inf" : "Inf";
        var reason = double.IsFinite(value) ? $"and {label} is too large to compute with. Rescale it."
            : input.BareColumn is not null
                ? (Sentence)$"but values must be finite. Correct it, or count it as missing with {UserOption.Na}={infinity}."
            : $"so {label} is not a finite number."
                + (functions.Exists(name => name.StartsWith("log", StringComparison.Ordinal))
                    ? " A logarithm needs a positive value."
                    : "")
                + (functions.Contains("sqrt") ? " A square root needs a value of 0 or more." : "");
        return new InputException(Code.BadValue, $"{table.Locate(row)}: {cells}, {reason}");
    }
}
