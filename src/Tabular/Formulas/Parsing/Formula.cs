namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>A formula that is well formed. Whether it fits the data is not known yet.</summary>
internal sealed record Formula(FormulaText Source, Syntax Response, Syntax Terms)
{
    /// <summary>The names in it that can only be columns.</summary>
    public IEnumerable<string> Names => Response.Walk().Concat(Terms.Walk()).OfType<Syntax.Name>().Select(name => name.Text)
        .Where(name => Literals.Constant(name) is null);
}
