using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>The offset() calls of a formula: parts of the linear predictor whose coefficient is 1.</summary>
internal static class OffsetTerms
{
    public static bool IsOffset(Syntax piece) => piece is Syntax.Call { Function: "offset" };

    /// <summary>As in R, one that is written twice counts once. Unlike R, which ignores the operator, only '+' may join one.</summary>
    public static List<FeatureRequest> Compile(Formula formula, ColumnScope scope)
    {
        var source = formula.Source;
        var added = Summands(formula.Terms).Where(IsOffset).Cast<Syntax.Call>().ToList();
        if (formula.Terms.Walk().Where(IsOffset).Except(added).FirstOrDefault() is { } misplaced)
        {
            throw source.Fault(misplaced,
                "An offset is added to the other terms with '+', as in \"y ~ x + offset(log(years))\". It cannot stand in an "
                + "interaction, in keep(), group() or another function, or after '-'. To subtract it, write offset(-x).");
        }

        if (added.SelectMany(call => call.Walk()).FirstOrDefault(ColumnScope.IsWildcard) is { } wildcard)
        {
            throw source.Fault(wildcard, "An offset must name its columns.");
        }

        var compiler = new PredictorCompiler(source, scope, matched: null);
        Syntax Argument(Syntax.Call call) => new CallArguments(source, call, "object").Require("object");
        return [.. added.Select(call => compiler.Request(Argument(call), BasisKind.Number) with { Label = source.Of(call) })
            .DistinctBy(offset => offset.Key)];
    }

    /// <summary>The pieces that only '+' joins to the rest.</summary>
    public static IEnumerable<Syntax> Summands(Syntax piece) => piece switch
    {
        Syntax.Bracket bracket => Summands(bracket.Inner),
        Syntax.Signed { IsNegative: false } signed => Summands(signed.Operand),
        Syntax.Chain { Rest: [({ Text: "+" or "-" }, _), ..] } chain =>
            chain.Rest.Where(link => link.Operator.Is("+")).Select(link => link.Operand).Prepend(chain.First).SelectMany(Summands),
        _ => [piece],
    };
}
