namespace VgpencrCluster.Core.Formulas;

/// <summary>The arithmetic of an <see cref="Expression"/>. Those from <see cref="Add"/> on take two operands.</summary>
internal enum Operation
{
    Log,
    Log2,
    Log10,
    Log1p,
    Exp,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Negate,

    /// <summary>scale(), until learning replaces it by arithmetic with the training mean and spread.</summary>
    Standardize,

    /// <summary>Likewise, scale(scale=FALSE).</summary>
    Center,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

internal static class Operations
{
    // In the order of the enum. Model files store these names, so they never change.
    private static readonly string[] Names =
    [
        "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "sin", "cos", "negate", "(standardize)", "(center)",
        "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=",
    ];

    /// <summary>The operations that a formula calls by name.</summary>
    public static IEnumerable<string> Functions => Names.Take((int)Operation.Negate);

    public static Operation? Find(string name) =>
        (Operation)Array.IndexOf(Names, name) is >= 0 and not (Operation.Standardize or Operation.Center) and var found
            ? found
            : null;

    public static string Name(this Operation operation) => Names[(int)operation];

    public static int Arity(this Operation operation) => operation < Operation.Add ? 1 : 2;

    /// <summary>The result replaces <paramref name="first"/>.</summary>
    public static void Apply(this Operation operation, Span<double> first, ReadOnlySpan<double> second)
    {
        second = operation.Arity() == 1 ? first : second;
        for (var row = 0; row < first.Length; row++)
        {
            double a = first[row], b = second[row];
            first[row] = operation switch
            {
                Operation.Log => Math.Log(a),
                Operation.Log2 => Math.Log2(a),
                Operation.Log10 => Math.Log10(a),

                // Divides out the rounding of 1 + a, which double.LogP1 does not.
                Operation.Log1p => 1 + a == 1 ? a : Math.Log(1 + a) * (a / (1 + a - 1)),
                Operation.Exp => Math.Exp(a),
                Operation.Sqrt => Math.Sqrt(a),
                Operation.Abs => Math.Abs(a),
                Operation.Sin => Math.Sin(a),
                Operation.Cos => Math.Cos(a),
                Operation.Negate => -a,
                Operation.Add => a + b,
                Operation.Subtract => a - b,
                Operation.Multiply => a * b,
                Operation.Divide => a / b,
                Operation.Power => b == 2 ? a * a : Math.Pow(a, b),
                _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
                Operation.Less => a < b ? 1 : 0,
                Operation.AtMost => a <= b ? 1 : 0,
                Operation.Greater => a > b ? 1 : 0,
                Operation.AtLeast => a >= b ? 1 : 0,
                Operation.Equal => a == b ? 1 : 0,
                Operation.Unequal => a != b ? 1 : 0,
                _ => throw new InvalidOperationException("scale() has not been learned."),
            };
        }
    }
}
