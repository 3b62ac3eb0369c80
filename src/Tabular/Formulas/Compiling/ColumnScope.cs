using System.IO.Enumeration;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>The columns that a formula can name, and those that '.' and cols() stand for.</summary>
internal sealed class ColumnScope
{
    private readonly FormulaText _formula;
    private readonly Syntax _response;
    private readonly IReadOnlyList<string> _names;
    private readonly string _source;
    private readonly HashSet<string> _known;
    private readonly HashSet<string> _outsidePatterns;
    private readonly HashSet<string> _outsideDot;

    public ColumnScope(Formula formula, IReadOnlyList<string> names, string source, FrameOptions options)
    {
        (_formula, _response, _names, _source, _known) = (formula.Source, formula.Response, names, source, [.. names]);
        var times = formula.Terms.Walk().OfType<Syntax.Call>().Where(call => call.Function == "vc")
            .Select(call => PredictorCompiler.VaryingArguments(_formula, call).Require("t"));
        _outsidePatterns =
            [.. times.Append(formula.Response).SelectMany(piece => piece.Walk()).OfType<Syntax.Name>().Select(name => name.Text)];
        _outsidePatterns.UnionWith(formula.Terms.Walk().Where(SpecialTerms.IsSpecial).OfType<Syntax.Call>()
            .SelectMany(call => call.Arguments).Select(argument => argument.Value).OfType<Syntax.Name>().Select(name => name.Text));
        _outsideDot = [.. _outsidePatterns, .. options.NamedColumns.Select(named => named.Column)];
        _outsideDot.UnionWith(formula.Terms.Walk().Where(piece => OffsetTerms.IsOffset(piece) || SpecialTerms.IsSpecial(piece))
            .SelectMany(call => call.Walk()).OfType<Syntax.Name>().Select(name => name.Text));
        _outsideDot.UnionWith(options.Table.GenotypesPrefix is null ? [] : [PlinkFiles.FamilyColumn]);

        // One may well stratify by a predictor, so a pattern that matches it means it.
        _outsidePatterns.UnionWith(
            options.NamedColumns.Where(named => named.Option != UserOption.Stratify).Select(named => named.Column));
    }

    /// <summary>The columns that hold only text, once the rows have been read.</summary>
    public IReadOnlySet<string> TextColumns { get; init; } = new HashSet<string>();

    /// <summary>Those of them that the file declares as factors.</summary>
    public IReadOnlySet<string> FactorColumns { get; init; } = new HashSet<string>();

    public static bool IsWildcard(Syntax piece) => piece is Syntax.Dot or Syntax.Call { Function: "cols" };

    /// <summary>Whether a wildcard stands for a column that nothing else names.</summary>
    public static Predicate<string> Matcher(Syntax wildcard)
    {
        var patterns = (wildcard as Syntax.Call)?.Arguments.Select(argument => argument.Value).OfType<Syntax.Quoted>().ToList();
        return name => patterns?.Exists(pattern => FileSystemName.MatchesSimpleExpression(pattern.Text, name, ignoreCase: false)) ?? true;
    }

    public bool Contains(string name) => _known.Contains(name);

    /// <summary>The value of a name such as pi or NA, unless a column has that name.</summary>
    public double? Constant(Syntax.Name name) => Contains(name.Text) ? null : Literals.Constant(name.Text);

    public string Require(Syntax.Name name, string advice = "")
    {
        if (Contains(name.Text))
        {
            return name.Text;
        }

        // The response is no candidate for a mistyped predictor.
        var response = name.Start < _response.End ? [] : _response.Walk().OfType<Syntax.Name>().Select(other => other.Text);
        var suggestion = Spelling.Suggest(name.Text, _names.Except(response));
        var odd = _names.Select(Spelling.OnOneLine)
            .FirstOrDefault(column => suggestion.Contains($"'{column}'") && FormulaLexer.Spell(column) != column);
        throw _formula.Fault(
            name,
            $"{_source} has no column {Wording.Quote(name.Text)}.{(suggestion is "" ? $" It has {Wording.QuoteAll(_names)}." : suggestion)}"
            + (odd is null ? advice : $" Put it in backticks: {FormulaLexer.Spell(odd)}."));
    }

    /// <summary>The columns that a wildcard stands for, in the file's order.</summary>
    public List<string> Expand(Syntax wildcard)
    {
        if (wildcard is not Syntax.Call call)
        {
            return [.. _names.Where(name => !_outsideDot.Contains(name))];
        }

        var candidates = _names.Where(name => !_outsidePatterns.Contains(name)).ToList();
        var matched = new HashSet<string>();
        foreach (var argument in call.Arguments.Select(argument => argument.Value).DefaultIfEmpty(call))
        {
            var pattern = (argument as Syntax.Quoted)?.Text
                ?? throw _formula.Fault(argument, "cols() takes patterns in quotes, such as cols(\"gene_*\").");
            var matches = candidates.FindAll(name => FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false));
            matched.UnionWith(matches.Count > 0 ? matches : throw _formula.Fault(
                argument,
                $"No predictor in {_source} matches \"{pattern}\". In a pattern, "
                + "* stands for any text and ? for one character."));
        }

        return candidates.FindAll(matched.Contains);
    }
}
