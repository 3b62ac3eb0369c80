using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Refusals of what R's formulas can hold and these cannot. Each names a valid form, or says that there is none.</summary>
internal static class Unsupported
{
    private static readonly string[] TermFunctions =
    [
        "factor", "as.factor", "relevel", "cut", "interaction", "as.character", "droplevels", "ns", "bs", "poly", "vc", "group", "keep",
        "offset", "strata", "cluster",
    ];

    private static readonly string[] OtherFunctions = ["cols", "I", "scale", "ifelse", "pmin", "pmax", "is.na", "as.numeric", "as.integer"];

    /// <summary>What to do with successes out of several trials.</summary>
    public const string Trials = "Give the counts that they come from, as in cbind(successes, trials - successes).";

    public static InputException Function(FormulaText formula, Syntax.Call call)
    {
        var name = call.Function[(call.Function.LastIndexOf(':') + 1)..];
        string[] known = [.. TermFunctions, .. OtherFunctions, .. Operations.Functions];
        var columns = call.Arguments.Where(argument => argument.Name is null).Select(argument => formula.Of(argument.Value)).ToList();
        var by = call.Arguments.Where(argument => argument.Name?.Text == "by").Select(argument => formula.Of(argument.Value));
        var isRandom = call.Arguments.Any(argument => argument is { Name.Text: "bs", Value: Syntax.Quoted { Text: "re" or "fs" } });
        return formula.Fault(
            call,
            TermFunctions.Contains(call.Function)
                ? $"{name}() makes whole terms, so it cannot stand inside this function or in the response, where a number is needed."
            : name == "Surv" ? "Surv() must be the whole response, as in \"Surv(time, status) ~ x\". Transform the time inside it."
            : Advice(isRandom ? "random" : name, columns.Count > 0 ? columns : ["x"], by.FirstOrDefault()) is { } advice
                ? (Sentence)$"{call.Function}() is not supported. {advice}"
            : known.Contains(name) ? $"The only packages that a formula can name are base, stats and splines. Write {name}()."
            : $"Formulas have no function {Wording.Quote(call.Function)}. Compute it as a column of the file. "
                + $"They have {string.Join(", ", known)}.");
    }

    /// <summary>lme4's (1 | g), (x | g) and (x || g).</summary>
    public static InputException RandomEffect(FormulaText formula, Syntax.Chain chain)
    {
        var (bar, grouping) = chain.Rest[0];
        var group = grouping.Walk().OfType<Syntax.Name>().Select(name => FormulaLexer.Spell(name.Text)).FirstOrDefault("g");
        return formula.Fault(
            bar.Start,
            $"Random effects and other terms with '{bar.Text}', such as ({formula.Of(chain)}), are not supported. {Clusters(group)} "
            + $"A logical 'or' goes inside I().");
    }

    public static string Surface(IReadOnlyList<string> columns, string function, string size) =>
        $"For a surface, write {string.Join(" * ", columns.Select(column => $"{function}({column}, {size})"))}.";

    /// <summary>A dummy for each small cluster would inflate odds and hazard ratios, and absorb what varies between clusters.</summary>
    private static Sentence Clusters(string column) =>
        $"For effects averaged over the clusters, leave it out and give {UserOption.FoldBy} {column}, which holds out whole clusters "
        + $"and allows for them in tests and intervals. Only a few large clusters can be an ordinary factor instead.";

    private static Sentence? Advice(string function, List<string> columns, string? by) => (function, columns[0]) switch
    {
        ("s" or "te" or "ti" or "t2" or "lo", _) when columns.Count > 1 && !char.IsAsciiDigit(columns[1][0]) =>
            Surface(columns, "ns", "df=3"),
        ("s" or "te" or "ti", var x) when by is not null =>
            $"For a curve at each level, write {by} / ns({x}, df=4); for a coefficient that varies, vc({by}, {x}).",
        ("s" or "te" or "ti" or "t2" or "lo" or "rcs" or "pspline" or "nsk" or "pb" or "cs" or "fp" or "lsp" or "bSpline", var x) =>
            $"For a smooth curve, write ns({x}, df=4).",
        ("polym", _) => Surface(columns, "poly", "2"),
        ("pol", var x) => $"Write poly({x}, 2).",
        ("C" or "contrasts" or "fct_relevel" or "reorder", var x) =>
            $"Factors have treatment contrasts. To choose the reference level, write relevel(factor({x}), ref=\"level\").",
        ("ordered" or "as.ordered", var x) => $"Write factor({x}), whose dummies span the same space as polynomial contrasts.",
        ("strat", _) => $"Write strata({string.Join(", ", columns)}).",
        ("Error" or "frailty" or "frailty.gamma" or "frailty.gaussian" or "frailty.t" or "random" or "re", var x) =>
            Clusters(x),
        ("tt", _) =>
            "For effects and covariates that change, split the follow-up into periods, as R's survSplit does, and write "
            + "Surv(start, stop, status). A column that is computed from a row's own stop time gives the outcome away.",
        ("cbind", _) => $"The response is one number, and a function takes one column. For several terms as one, write "
            + $"group({string.Join(", ", columns)}).",
        ("mean" or "median" or "sd" or "var" or "quantile" or "sum", var x) =>
            $"Write its value as a number. To centre or standardise, write scale({x}, scale=FALSE) or scale({x}).",
        ("min" or "max", var x) => $"Write its value as a number, or for each row p{function}({x}, 0).",
        ("if_else" or "fifelse" or "case_when", _) => "Write ifelse(test, yes, no), which can be nested.",
        ("cut2" or "ntile" or "findInterval", var x) => $"Write cut({x}, breaks=c(-Inf, 0, 10, Inf)) with your own breaks.",
        ("paste" or "paste0", _) => $"Write interaction({string.Join(", ", columns)}).",
        ("as.logical", var x) => $"Write I({x} != 0).",
        ("ln", var x) => $"Write log({x}).",
        ("c", _) => $"To join terms, write {string.Join(" + ", columns)}; to test for membership, I(x %in% c(1, 2)).",
        _ => null,
    };
}
