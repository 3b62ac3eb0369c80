namespace VgpencrCluster.Tabular.Formulas;

/// <summary>The arithmetic of an <see cref="Expression"/>. NaN is R's NA, and any other number but 0 is TRUE.</summary>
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

    /// <summary>scale(scale=FALSE), until learning replaces it by subtracting the training mean.</summary>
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

    // From here on, a model file needs format 2.
    Floor,
    Ceiling,
    Round,
    Truncate,
    Not,
    Modulo,
    Quotient,
    Least,
    Greatest,

    // From here on, the result can have a value where an operand is NA.
    IsMissing,
    And,
    Or,
    LeastPresent,
    GreatestPresent,
    IfElse,
}

internal static class Operations
{
    // In the order of the enum. Model files store these names, so they never change.
    private static readonly string[] Names =
    [
        "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "sin", "cos", "negate", "(standardize)", "(center)",
        "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=",
        "floor", "ceiling", "round", "trunc", "!", "%%", "%/%", "pmin", "pmax", "is.na", "&", "|", "pmin.na.rm", "pmax.na.rm", "ifelse",
    ];

    /// <summary>The operations that a formula calls by name, with one number.</summary>
    public static IEnumerable<string> Functions =>
        Names.Take((int)Operation.Negate).Concat(Names.Take((int)Operation.Floor..(int)Operation.Not));

    public static Operation? Function(string name) => Functions.Contains(name) ? Find(name) : null;

    public static Operation? Find(string name) =>
        (Operation)Array.IndexOf(Names, name) is >= 0 and not (Operation.Standardize or Operation.Center) and var found
            ? found
            : null;

    public static string Name(this Operation operation) => Names[(int)operation];

    public static int Arity(this Operation operation) => operation switch
    {
        < Operation.Add or (>= Operation.Floor and <= Operation.Not) or Operation.IsMissing => 1,
        Operation.IfElse => 3,
        _ => 2,
    };

    /// <summary>The result replaces <paramref name="first"/>. A third operand follows the second.</summary>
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
                Operation.IsMissing => double.IsNaN(a) ? 1 : 0,
                Operation.And when a == 0 || b == 0 => 0,
                Operation.Or when Math.Abs(a) > 0 || Math.Abs(b) > 0 => 1,
                Operation.LeastPresent => double.MinNumber(a, b),
                Operation.GreatestPresent => double.MaxNumber(a, b),
                Operation.IfElse => double.IsNaN(a) ? a : a != 0 ? b : second[first.Length + row],
                _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
                Operation.Less => a < b ? 1 : 0,
                Operation.AtMost => a <= b ? 1 : 0,
                Operation.Greater => a > b ? 1 : 0,
                Operation.AtLeast => a >= b ? 1 : 0,
                Operation.Equal => a == b ? 1 : 0,
                Operation.Unequal => a != b ? 1 : 0,
                Operation.And => 1,
                Operation.Or => 0,
                Operation.Not => a == 0 ? 1 : 0,
                Operation.Floor => Math.Floor(a),
                Operation.Ceiling => Math.Ceiling(a),
                Operation.Round => Math.Round(a, MidpointRounding.ToEven),
                Operation.Truncate => Math.Truncate(a),
                Operation.Modulo => Modulo(a, b),
                Operation.Quotient => Math.Round((a - Modulo(a, b)) / b),
                Operation.Least => Math.Min(a, b),
                Operation.Greatest => Math.Max(a, b),
                _ => throw new InvalidOperationException("scale() has not been learned."),
            };
        }
    }

    /// <summary>With the sign of the divisor, as in R.</summary>
    private static double Modulo(double a, double b) => a % b is var rest && rest != 0 && (rest < 0) != (b < 0) ? rest + b : a % b;
}
