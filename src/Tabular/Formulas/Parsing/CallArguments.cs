namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>A call's arguments, matched to its parameters as R does: by name or a name's start, then by position.</summary>
internal sealed class CallArguments
{
    private readonly Dictionary<string, Syntax> _values = [];
    private readonly Syntax.Call _call;
    private readonly FormulaText _formula;

    public CallArguments(FormulaText formula, Syntax.Call call, params string[] parameters)
    {
        _call = call;
        _formula = formula;
        var usage = $"{call.Function}({string.Join(", ", parameters)})";
        foreach (var (name, value) in call.Arguments.OrderBy(argument => argument.Name is null))
        {
            var parameter = name is null
                ? parameters.FirstOrDefault(free => !_values.ContainsKey(free))
                    ?? throw formula.Fault(value, $"This argument is one too many for {usage}.")
                : parameters.Contains(name.Text) ? name.Text
                : parameters.Where(known => known.StartsWith(name.Text, StringComparison.Ordinal)).ToList() is [var only] ? only
                : throw formula.Fault(name, $"{usage} has no argument '{name.Text}'.");
            if (!_values.TryAdd(parameter, value))
            {
                throw formula.Fault(value, $"{call.Function}() is given '{parameter}' twice.");
            }
        }
    }

    public static Syntax Sole(FormulaText formula, Syntax.Call call) => new CallArguments(formula, call, "x").Require("x");

    /// <summary>For a function of one or more values, whose options go by name only.</summary>
    public static (List<Syntax> Values, CallArguments Options) Variadic(FormulaText formula, Syntax.Call call, params string[] options)
    {
        var isNamed = call.Arguments.ToLookup(argument => argument.Name is not null);
        var named = new CallArguments(formula, call with { Arguments = [.. isNamed[true]] }, options);
        return isNamed.Contains(false)
            ? ([.. isNamed[false].Select(argument => argument.Value)], named)
            : throw formula.Fault(call, $"{call.Function}() needs at least one column.");
    }

    public Syntax? Find(string parameter) => _values.GetValueOrDefault(parameter);

    public Syntax Require(string parameter) =>
        Find(parameter) ?? throw _formula.Fault(_call, $"{_call.Function}() needs its argument '{parameter}'.");

    public bool Flag(string parameter, bool fallback = false) => Find(parameter) switch
    {
        null => fallback,
        Syntax.Name { Text: "TRUE" or "T" } => true,
        Syntax.Name { Text: "FALSE" or "F" } => false,
        var other => throw _formula.Fault(other, $"'{parameter}' must be TRUE or FALSE."),
    };

    public int? Count(string parameter, int least, int most) => Find(parameter) switch
    {
        null => null,
        Syntax.Number { Value: var value } when double.IsInteger(value) && value >= least && value <= most => (int)value,
        var other => throw _formula.Fault(other, $"'{parameter}' must be a whole number from {least} to {most}."),
    };

    /// <summary>One number or several, in ascending order.</summary>
    public double[]? Numbers(string parameter)
    {
        var complaint = $"'{parameter}' must be plain numbers, such as c(20, 40).";
        if (Find(parameter) is not { } list)
        {
            return null;
        }

        var numbers = new Literals(_formula, complaint).Numbers(list);
        return numbers.All(number => Math.Abs(number) < FormulaLimits.Magnitude)
            ? [.. numbers.Order()]
            : throw _formula.Fault(list, complaint);
    }
}
