using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>The strata() and cluster() calls of a formula, which make no columns but say how rows belong together.</summary>
internal static class SpecialTerms
{
    public static bool IsSpecial(Syntax piece) => IsStrata(piece) || IsCluster(piece);

    public static bool HasStrata(Formula formula) => formula.Terms.Walk().Any(IsStrata);

    /// <summary>One factor of all that the calls name; null where there are none.</summary>
    public static FeatureRequest? Strata(Formula formula, ColumnScope scope, Family family)
    {
        var (source, calls) = (formula.Source, Added(formula, IsStrata));
        if (calls is not [var first, ..])
        {
            return null;
        }

        var variables = calls.SelectMany(call => CallArguments.Variadic(source, call).Values).DistinctBy(source.Of).ToList();
        if (family.WithStrata is null)
        {
            throw source.Fault(first,
                $"strata() needs {UserOption.Family:cox}, or {UserOption.Family:binomial} for matched sets. For a measurement or a count, "
                + $"keep(factor({source.Of(variables[0])})) gives each stratum its own level, and is valid for strata of any size.");
        }

        var factors = variables.ConvertAll(new CategoryCompiler(source, scope, matched: null).Compile);
        var crossed = factors is [var only] ? only : new Category.Crossed(factors, ", ");
        var input = new Expression([new Step(Match: new LevelMatch(crossed, []))]);
        return input.Columns.Any()
            ? new($"strata({string.Join(", ", variables.Select(source.Of))})", input, BasisKind.Factor)
            : throw source.Fault(first, "strata() uses no column. Put a column's name in backticks, not in quotes.");
    }

    /// <summary>The column in cluster(); null where there is none.</summary>
    public static string? Cluster(Formula formula) => Added(formula, IsCluster) switch
    {
        [] => null,
        [var call] => CallArguments.Sole(formula.Source, call) is Syntax.Name name
            ? name.Text
            : throw formula.Source.Fault(call, "cluster() takes the name of one column, such as cluster(id)."),
        var several => throw formula.Source.Fault(several[1], "A formula can have one cluster(). If they are nested, name the largest."),
    };

    private static bool IsStrata(Syntax piece) => piece is Syntax.Call { Function: "strata" or "survival::strata" };

    private static bool IsCluster(Syntax piece) => piece is Syntax.Call { Function: "cluster" or "survival::cluster" };

    private static List<Syntax.Call> Added(Formula formula, Func<Syntax, bool> isWanted)
    {
        var added = OffsetTerms.Summands(formula.Terms).Where(isWanted).Cast<Syntax.Call>().ToList();
        if (formula.Terms.Walk().Where(isWanted).Except(added).FirstOrDefault() is Syntax.Call misplaced)
        {
            throw formula.Source.Fault(misplaced,
                $"{misplaced.Function}() is added to the other terms with '+'. It cannot stand in an interaction, in keep(), group() or "
                + "another function, or after '-'."
                + (IsStrata(misplaced) ? " For an effect of x in each stratum of g, write x:factor(g) + strata(g)." : ""));
        }

        return added.SelectMany(call => call.Walk()).FirstOrDefault(ColumnScope.IsWildcard) is { } wildcard
            ? throw formula.Source.Fault(wildcard, $"{added[0].Function}() must name its columns.")
            : added;
    }
}
