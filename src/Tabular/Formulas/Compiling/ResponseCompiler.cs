using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Gives meaning to the left side of a formula, which depends on the family.</summary>
internal sealed class ResponseCompiler(FormulaText formula, ColumnScope scope)
{
    private readonly PredictorCompiler _inputs = new(formula, scope, matched: null);
    private readonly CategoryCompiler _categories = new(formula, scope, matched: null);

    public ResponseRequest Compile(Syntax response, ResponseShape shape) => (response.Unwrapped(), shape) switch
    {
        (Syntax.Call { Function: "Surv" or "survival::Surv" } call, ResponseShape.TimeAndStatus) => Survival(call),
        (Syntax.Call { Function: "Surv" or "survival::Surv" }, _) =>
            throw formula.Fault(response, $"Surv() makes a survival time, which needs {UserOption.Family:cox}."),
        (_, ResponseShape.TimeAndStatus) => throw formula.Fault(
            response, $"With {UserOption.Family:cox}, the response is Surv(time, status), or Surv(time) if no time is censored. "
                + $"For late entry or covariates that change, it is Surv(start, stop, status)."),
        (Syntax.Call { Function: "cbind" } call, ResponseShape.TwoClasses) => Trials(call),
        (Syntax.Call { Function: "cbind" }, _) => throw formula.Fault(
            response, $"cbind(successes, failures) needs {UserOption.Family:binomial}. Fit several responses one at a time."),
        (_, ResponseShape.TwoClasses) => Single(Binary(response)),
        (Syntax.Call call, ResponseShape.Number) when _categories.IsCategory(call) => throw formula.Fault(
            response, $"This response is a factor, where a number is needed. For two classes, give {UserOption.Family:binomial}."),
        _ => Single(_inputs.Request(response, BasisKind.Number)),
    };

    private static ResponseRequest Single(FeatureRequest value) => new(value.Label, value, Status: null);

    private ResponseRequest Trials(Syntax.Call call)
    {
        var counts = call.Arguments.Select(argument => _inputs.Request(argument.Value, BasisKind.Number)).ToList();
        return counts is [var successes, var failures]
            && !counts.SelectMany(count => count.Input.Steps).Any(step => step.Operation is Operation.Center or Operation.Standardize)
            ? new ResponseRequest(formula.Of(call), successes, Status: null) { Failures = failures }
            : throw formula.Fault(call, "cbind() takes two counts: the successes, and then the failures.");
    }

    private ResponseRequest Survival(Syntax.Call call)
    {
        var hasStart = call.Arguments.Count(argument => argument.Name?.Text != "type") > 2
            || call.Arguments.Any(argument => argument.Name?.Text == "time2");
        var arguments = new CallArguments(formula, call, hasStart ? ["time", "time2", "event", "type"] : ["time", "event", "type"]);
        if (arguments.Find("type") is { } type && (type as Syntax.Quoted)?.Text != (hasStart ? "counting" : "right"))
        {
            throw formula.Fault(type,
                "Only right-censored times with one kind of event are supported. Times of another 'type' would give wrong hazard "
                + "ratios here, and need a model made for them, as in R's survival package.");
        }

        var time = _inputs.Request(arguments.Require("time"), BasisKind.Number);
        if (hasStart)
        {
            var stop = _inputs.Request(arguments.Require("time2"), BasisKind.Number);
            return new ResponseRequest(formula.Of(call), stop, Binary(arguments.Require("event"))) { Start = time };
        }

        return new ResponseRequest(formula.Of(call), time, arguments.Find("event") is { } status ? Binary(status) : null);
    }

    /// <summary>A factor, a number, or a bare column whose cells will decide.</summary>
    private FeatureRequest Binary(Syntax piece) => _categories.IsCategory(piece) || piece.Unwrapped() is Syntax.Name
        ? _inputs.Compile(piece.Unwrapped())[0]
        : _inputs.Request(piece, BasisKind.Number) with { IsLogical = ExpressionCompiler.IsLogical(piece, scope) };
}
