using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>What a formula says of the options: strata() can change the family, and cluster() steers the folds.</summary>
internal static class ImpliedOptions
{
    public static FrameOptions WithSpecialTerms(this FrameOptions given)
    {
        var formula = FormulaParser.Parse(given.Formula);
        var options = SpecialTerms.HasStrata(formula) ? given with { Family = given.Family.WithStrata ?? given.Family } : given;
        if (SpecialTerms.Cluster(formula) is not { } cluster)
        {
            return options;
        }

        return given.FoldColumn is var (option, column) && (option, column) != (UserOption.FoldBy, cluster)
            ? throw new InputException(Code.BadFolds,
                $"cluster({FormulaLexer.Spell(cluster)}) keeps rows together as {UserOption.FoldBy} does, so it cannot go with "
                + $"{option} {column}. Give one of them.")
            : options with { FoldColumn = (UserOption.FoldBy, cluster) };
    }
}
