using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>A formula matched to a file's header: all that can be known, or refused, before a row is read.</summary>
internal sealed record FormulaPlan(
    string Formula, ResponseRequest Response, IReadOnlyList<Term> Terms, IReadOnlyList<FeatureRequest> Offsets)
{
    /// <summary>Where there are any, the plan has only the first column of each.</summary>
    public ColumnRuns? Runs { get; init; }

    /// <summary>Whether a row stays though it lacks a predictor.</summary>
    public bool FillsGaps { get; init; }

    /// <summary>All of the formula's strata() as one factor.</summary>
    public FeatureRequest? Strata { get; init; }

    public int TermCount => Terms.Count + (Runs?.FollowerCount ?? 0);

    public IEnumerable<Predictor> Predictors =>
        Terms.SelectMany(term => term.Predictors).DistinctBy(predictor => predictor.Order);

    public IEnumerable<string> Columns => Inputs.SelectMany(request => request.Input.Columns).Distinct();

    /// <summary>The response, every predictor's features, the offsets and the strata.</summary>
    public IEnumerable<FeatureRequest> Inputs =>
        Response.Inputs.Concat(Predictors.SelectMany(predictor => predictor.Features)).Concat(Offsets)
            .Concat(Strata is null ? [] : [Strata]);

    /// <summary>The inputs that no row can do without, whatever becomes of missing predictors.</summary>
    public IEnumerable<FeatureRequest> EssentialInputs => (this with { Terms = [] }).Inputs;

    public static FormulaPlan Create(
        Formula formula, IReadOnlyList<string> names, string source, FrameOptions options, GroupMap? groups, Action<Diagnostic> warn,
        IReadOnlyList<TableColumn>? textColumns = null)
    {
        if (options.NamedColumns.Where(named => !names.Contains(named.Column)).ToList() is [var (option, column), ..])
        {
            throw new InputException(Code.UnknownColumn, $"{option}: {Wording.UnknownColumn(column, names, source)}");
        }

        var scope = new ColumnScope(formula, names, source, options)
        {
            TextColumns = (textColumns ?? []).Select(text => text.Name).ToHashSet(),
            FactorColumns = (textColumns ?? []).Where(text => text.DeclaredLevels is not null).Select(text => text.Name).ToHashSet(),
        };
        if (formula.Response.Walk().FirstOrDefault(ColumnScope.IsWildcard) is { } wildcard)
        {
            throw formula.Source.Fault(wildcard, "The response must name its column.");
        }

        var plan = Compile(formula, scope, options.Family, warn) with { FillsGaps = options.Missing == MissingPolicy.Indicator };
        if (plan.Terms.Count == 0)
        {
            throw formula.Source.Fault(
                formula.Terms, $"The formula leaves no term to select. {source} has {Wording.QuoteAll(names)}.");
        }

        if (options.Event is not null && options.Family.Shape != ResponseShape.TwoClasses && plan.Response.Status is null)
        {
            throw new InputException(Code.BadInput,
                $"{UserOption.Event} names a class of the response under {UserOption.Family:binomial}, or a status in "
                + $"Surv(time, status). The response {plan.Response.Label} is neither here.");
        }

        if (plan.Response.Failures is not null && (options.Event is not null || plan.Strata is not null))
        {
            throw new InputException(Code.BadFormula, plan.Strata is null
                ? (Sentence)$"{UserOption.Event} has no meaning for {plan.Response.Label}, whose first count is that of the event."
                : (Sentence)$"The conditional likelihood of strata() needs a row for each trial, and not {plan.Response.Label}.");
        }

        plan.RefuseLeaks(options.Family);
        return groups is null ? plan : plan with { Terms = groups.Apply(plan.Terms, names, source, warn) };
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

    private static FormulaPlan Compile(Formula formula, ColumnScope scope, Family family, Action<Diagnostic> warn)
    {
        var unquoted = UnquotedName.Find(formula.Source, scope);
        try
        {
            var response = new ResponseCompiler(formula.Source, scope).Compile(formula.Response, family.Shape);
            var offsets = OffsetTerms.Compile(formula, scope);
            var strata = SpecialTerms.Strata(formula, scope, family);
            var terms = new TermExpander(formula.Source, scope, warn).Expand(formula.Terms).Terms;
            if (unquoted is not null)
            {
                warn(new(Code.UnquotedName, unquoted.Advice));
            }

            return new FormulaPlan(formula.Source.Text, response, terms, offsets) { Strata = strata };
        }
        catch (InputException) when (unquoted is not null)
        {
            throw formula.Source.Fault(unquoted.Start, unquoted.Advice);
        }
    }

    /// <summary>
    /// A ratio such as log(y / x) may have x on both sides, and a time such as exit - entry may have entry, but not both its columns.
    /// </summary>
    private void RefuseLeaks(Family family)
    {
        string? UserOf(string column) => Terms.FirstOrDefault(term => term.Columns.Contains(column))?.Name
            ?? Offsets.FirstOrDefault(offset => offset.Input.Columns.Contains(column))?.Label
            ?? (Strata?.Input.Columns.Contains(column) == true ? Strata.Label : null);

        var values = Response.Value.Input.Columns.ToList();
        var isGivenAway = values.Count == 1 || (family != Family.Gaussian && values.TrueForAll(name => UserOf(name) is not null));

        // In cbind(s, n - s), the number of trials may be a predictor.
        var others = Response.Failures?.Input.BareColumn is { } failures ? [failures] : Response.Status?.Input.Columns.Except(values);
        foreach (var column in (isGivenAway ? values : []).Concat(others ?? []))
        {
            if (UserOf(column) is { } leak)
            {
                throw new InputException(Code.BadFormula,
                    $"The term {leak} uses the response {Wording.Quote(column)}, which cannot predict itself.");
            }
        }
    }
}
