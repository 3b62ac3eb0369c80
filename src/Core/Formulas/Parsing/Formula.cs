namespace VgpencrCluster.Core.Formulas.Parsing;

/// <summary>A formula that is well formed. Whether it fits the data is not known yet.</summary>
internal sealed record Formula(FormulaText Source, Syntax Response, Syntax Terms)
{
    /// <summary>The columns that it names outright.</summary>
    public IEnumerable<string> Names => Response.Walk().Concat(Terms.Walk()).OfType<Syntax.Name>().Select(name => name.Text);
}
