using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>A panel for each of the model's curves, factors and two-way interactions.</summary>
internal sealed class TermSection(JobResults results, List<FittedTerm> terms, MainEffects effects)
{
    private const int OpenPanels = 12, MostPanels = 48, MostUndrawn = 12;

    private readonly TermPlots _plots = new(results.Family.Words.Effect);

    private enum Kind
    {
        None,
        Curve,
        CoefficientFunction,
        Levels,
        Interaction,
    }

    public Html Render()
    {
        // Two terms in the same variables, such as x:g and ns(x):g, share a panel.
        List<FittedTerm> drawn = [.. terms.Where(term => KindOf(term) != Kind.None)
            .DistinctBy(term => KindOf(term) == Kind.Interaction ? (object)(term.Variables[0], term.Variables[1]) : term)];
        var undrawn = terms.FindAll(term => KindOf(term) == Kind.None && term.IsCurved).Concat(drawn.Skip(MostPanels)).ToList();
        if (drawn.Count + undrawn.Count == 0)
        {
            return Html.Empty;
        }

        Html Panels(IEnumerable<FittedTerm> some) => $"<div class=\"panels\">{Html.Join(some.Select(Panel))}</div>";
        var (shown, body) = (drawn[..Math.Min(drawn.Count, MostPanels)], Panels(drawn.Take(OpenPanels)));
        if (shown.Count > OpenPanels)
        {
            body.Add($"<details><summary>The next {Wording.Count(shown.Count - OpenPanels, "term")}</summary>");
            body.Add($"{Panels(shown[OpenPanels..])}</details>");
        }

        if (undrawn.Count > 0)
        {
            Html more = undrawn.Count > MostUndrawn ? $" and {undrawn.Count - MostUndrawn} more" : Html.Empty;
            body.Add($"<p>Not drawn, for lack of room or as they have more than two variables: "
                + $"{Html.Join(undrawn.Take(MostUndrawn).Select(term => Html.Name(term.Name)), " ")}{more}. "
                + $"See <code>coefficients.csv</code>.</p>");
        }

        body.Add(Layout.Note($"{Html.Join(shown.Select(KindOf).Distinct().Order().Select(Meaning))}Each plot has its own scale. "
            + $"The terms are shrunk towards 0 and carry no confidence bands; a curve's ends may rest on few rows."));
        return Layout.Section("curves", "Fitted terms", body);
    }

    private static Kind KindOf(FittedTerm term) => term.Features switch
    {
        [{ IsCurved: true }] => Kind.Curve,
        [{ Basis: FactorBasis { Levels.Count: > 2 } }] => Kind.Levels,
        [{ Basis: PowerBasis { Width: 1 } or FactorBasis { Width: 1 } }, { IsVarying: true }] when term.Variables.Length == 2 =>
            Kind.CoefficientFunction,
        _ when term.Variables.Length == 2 => Kind.Interaction,
        [_, _, ..] when term.Variables.Length == 1 => Kind.Curve,
        _ => Kind.None,
    };

    private Html Meaning(Kind kind) => kind switch
    {
        Kind.Curve when Words.Ratio is { } ratio => Html.Of($"A curve is that term's {ratio} against the value in its caption. "),
        Kind.Curve => Html.Of($"A curve is that term's part of the {Scale}, centred to average 0 over the rows unless its caption names "
            + $"a value to compare with. "),
        Kind.CoefficientFunction => Html.Of($"A coefficient is the change in the {Words.Link} for one unit of the covariate. "),
        Kind.Levels => Html.Of($"A factor's levels are compared with its first, in the {Scale}. "),
        _ => Html.Of($"An interaction is shown with its two main effects, as their joint part of the {Scale}, centred on the plot. "
            + $"It is drawn for all pairs of values, including those that no row has. "),
    };

    private FamilyWords Words => results.Family.Words;

    private string Scale => Words.Sum;

    private Html Panel(FittedTerm term)
    {
        var (first, kind) = (AxisOf(term, 0), KindOf(term));
        var effect = term.Variables.Length == 1 ? StatedEffect.Of(term, terms, effects) : null;
        term = effect?.Term ?? term;
        var (plot, caption) = kind switch
        {
            Kind.Levels => TermPlots.Levels(first, level => term.At(_ => level)),
            Kind.CoefficientFunction => TermPlots.Curve(
                term.Name, "coefficient", AxisOf(term, 1), time => term.At(variable => variable == term.Variables[0] ? 1 : time)),
            Kind.Curve => CentredCurve(term, first),
            _ => Interaction(term, first, AxisOf(term, 1)),
        };
        return Layout.Figure($"<h3>{Html.Name(term.Name)}{effect?.Condition ?? Html.Empty}</h3>{plot}", caption);
    }

    private (Html Plot, Html Caption) CentredCurve(FittedTerm term, PanelAxis axis)
    {
        if (term.Features is [var feature] && VariableScale.Of(feature) is var scale
            && (Words.Ratio is not null || results.References.Has(scale.Label)) && effects.Means(feature) is { } means)
        {
            var reference = results.References.Of(feature, scale, means);
            var (level, title) = (term.At(_ => scale.ToInput(reference)), Words.Ratio ?? "difference");
            var (curve, variable) = TermPlots.Curve(term.Name, title, axis, x => term.At(_ => x) - level, isRatio: Words.Ratio is not null);
            return (curve, $"{variable}, against {reference:G6}");
        }

        // The dataset has the means of a product's columns only in the fit's own coding.
        var mean = term.Features.Length == 1 ? effects.Mean(term) : 0;
        var (plot, caption) = TermPlots.Curve(term.Name, _plots.Title, axis, x => term.At(_ => x) - mean);
        return (plot, term.Features.Length == 1 ? caption : $"{caption}, not centred");
    }

    /// <summary>With the main effects, since how they and the interaction divide the effect depends on the coding.</summary>
    private (Html Plot, Html Caption) Interaction(FittedTerm term, PanelAxis first, PanelAxis second)
    {
        var parts = terms.FindAll(other => other.Variables.All(term.Variables.Contains));
        return _plots.Joint(term.Name, first, second, (x, y) => parts.Sum(part => part.At(its => its == term.Variables[0] ? x : y)));
    }

    private PanelAxis AxisOf(FittedTerm term, int place)
    {
        var feature = term.Features.First(feature => Variable.Of(feature) == term.Variables[place]);
        double[] ends = [feature.Least, feature.Greatest];
        var axis = new PanelAxis(feature.Label, feature.Least, feature.Greatest,
            feature.Basis is FactorBasis factor ? [.. factor.Levels.Select((level, index) => (level, (double)index))]
            : effects.HasTwoValues(feature) ? [.. ends.Select(value => (Cell.Format(value), value))]
            : null);

        return axis.Levels is null && VariableScale.Of(feature) is var scale
            ? axis with { Label = scale.Label, Shown = scale.ToVariable }
            : axis;
    }
}
