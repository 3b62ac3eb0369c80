using VgpencrCluster.Core.Formulas.Parsing;

namespace VgpencrCluster.Core.Formulas.Expansion;

/// <summary>A formula matched to a file's header: all that can be known, or refused, before a row is read.</summary>
internal sealed record FormulaPlan(string Formula, FeatureRequest Response, IReadOnlyList<Term> Terms)
{
    public IEnumerable<Predictor> Predictors =>
        Terms.SelectMany(term => term.Predictors).DistinctBy(predictor => predictor.Order);

    public IEnumerable<string> Columns =>
        Response.Input.Columns.Concat(Predictors.SelectMany(predictor => predictor.Columns)).Distinct();

    /// <summary>The response and every predictor's features.</summary>
    public IEnumerable<FeatureRequest> Inputs => Predictors.SelectMany(predictor => predictor.Features).Prepend(Response);

    public static FormulaPlan Create(
        Formula formula, IReadOnlyList<string> names, string source, FrameOptions options, GroupMap? groups, Action<Diagnostic> warn,
        IEnumerable<string>? textColumns = null)
    {
        if (options.NamedColumns.Where(named => !names.Contains(named.Column)).ToList() is [var (option, column), ..])
        {
            throw new InputException(Code.UnknownColumn, $"{option}: {Wording.UnknownColumn(column, names, source)}");
        }

        var scope = new ColumnScope(formula, names, source, options) { TextColumns = (textColumns ?? []).ToHashSet() };
        if (formula.Response.Walk().FirstOrDefault(ColumnScope.IsWildcard) is { } wildcard)
        {
            throw formula.Source.Fault(wildcard, "The response must name its column.");
        }

        var (response, terms) = Compile(formula, scope, warn);
        if (terms.Count == 0)
        {
            throw formula.Source.Fault(
                formula.Terms, $"The formula leaves no term to select. {source} has {Wording.QuoteAll(names)}.");
        }

        // A ratio such as log(y / x) may have x on both sides.
        if (response.Input.Columns.ToList() is [var outcome]
            && terms.FirstOrDefault(term => term.Columns.Contains(outcome)) is { } leak)
        {
            throw new InputException(Code.BadFormula,
                $"The term {leak.Name} uses the response {Wording.Quote(outcome)}, which cannot predict itself.");
        }

        return new FormulaPlan(formula.Source.Text, response, groups?.Apply(terms, names, source, warn) ?? terms);
    }

    /// <summary>The same terms, with each predictor's features changed once.</summary>
    public FormulaPlan Select(Func<FeatureRequest, Predictor, FeatureRequest> change)
    {
        var changed = Predictors.ToDictionary(
            predictor => predictor.Order,
            predictor => predictor with { Features = [.. predictor.Features.Select(feature => change(feature, predictor))] });
        Term Changed(Term term) => term with { Predictors = [.. term.Predictors.Select(part => changed[part.Order])] };
        return this with { Terms = [.. Terms.Select(Changed)] };
    }

    private static (FeatureRequest Response, IReadOnlyList<Term> Terms) Compile(Formula formula, ColumnScope scope, Action<Diagnostic> warn)
    {
        var unquoted = UnquotedName.Find(formula.Source, scope);
        try
        {
            var response = new PredictorCompiler(formula.Source, scope, matched: null).Request(formula.Response, BasisKind.Number);
            var terms = new TermExpander(formula.Source, scope, warn).Expand(formula.Terms).Terms;
            if (unquoted is not null)
            {
                warn(new(Code.UnquotedName, unquoted.Advice));
            }

            return (response, terms);
        }
        catch (InputException) when (unquoted is not null)
        {
            throw formula.Source.Fault(unquoted.Start, unquoted.Advice);
        }
    }
}
