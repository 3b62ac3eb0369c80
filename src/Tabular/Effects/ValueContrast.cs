using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>One value of a column against another, such as age 70 against 50.</summary>
internal sealed record ValuePair(string Variable, string Value, string Reference)
{
    public override string ToString() => $"{Variable} {Value} against {Reference}";
}

/// <summary>What the design's columns differ by between two values of a variable, with all else equal.</summary>
/// <param name="Pair">As it was asked for.</param>
/// <param name="Weights">For each group that differs, one for each of its treatment-coded columns.</param>
/// <param name="Term">One of the variable's main effects.</param>
internal sealed record ValueContrast(ValuePair Pair, IReadOnlyDictionary<int, double[]> Weights, int[] Term)
{
    public static ValueContrast Of(ValuePair pair, Design shown, Action<Diagnostic> warn)
    {
        var main = MainTerms(pair.Variable, shown);
        List<Feature> features = [.. main.SelectMany(placed => placed.Term).Distinct().Select(feature => shown.Features[feature])];
        using var table = TwoRows(pair, features);
        var (rows, weights) = (new RowSelection(table, new bool[2]), new SortedDictionary<int, double[]>());
        RefuseAcrossStrata(pair, shown.Strata);
        foreach (var remark in features.SelectMany(feature => Check(pair, feature, rows)).Distinct())
        {
            warn(new(Code.Extrapolation, $"In the contrast of {pair}, {remark} is beyond the range of the data."));
        }

        foreach (var (group, term, start) in main)
        {
            var width = shown.Width(term);
            var cells = new double[2 * width];
            new DesignRows(shown.With(shown.Features, [new("", new string[width], IsKept: false, [term])]), rows).Fill(0, 2, cells, width);
            foreach (var column in Enumerable.Range(0, width).Where(column => cells[column] != cells[width + column]))
            {
                weights.TryAdd(group, new double[shown.Layout.Size(group)]);
                weights[group][start - shown.Layout.Start(group) + column] = cells[column] - cells[width + column];
            }
        }

        return weights.Count > 0
            ? new(pair, weights, main[0].Term)
            : throw new InputException($"{UserOption.Contrast} asks for {pair}, but the formula makes no difference between those.");
    }

    /// <summary>Each stratum has a baseline of its own, which takes up an unknown part of the difference.</summary>
    private static void RefuseAcrossStrata(ValuePair pair, Strata? strata)
    {
        if (strata is null || !strata.Feature.Input.Columns.Contains(pair.Variable))
        {
            return;
        }

        using var table = strata.Feature.Input.Columns.All(column => column == pair.Variable) ? TwoRows(pair, [strata.Feature]) : null;
        if (table is null || strata.Read(new(table, new bool[2])).Distinct().Count() > 1)
        {
            throw new InputException($"{UserOption.Contrast} asks for {pair}, but {strata.Label} {(table is null ? "may put" : "puts")} "
                + $"those in different strata, between which the model has no ratio. Take {Wording.Quote(pair.Variable)} out of strata().");
        }
    }

    /// <summary>Those of the variable alone. An interaction adds nothing to the contrast at the mean of a centred partner.</summary>
    private static List<(int Group, int[] Term, int Start)> MainTerms(string variable, Design shown)
    {
        bool Reads(int feature) => shown.Features[feature].Input.Columns.Contains(variable);
        bool IsOwn(int feature) => shown.Features[feature].Input.Columns.All(column => column == variable);
        var all = shown.PlacedTerms().Where(placed => placed.Term.Any(Reads) && !shown.Features[placed.Term[0]].IsMarker).ToList();
        if (all.Count == 0)
        {
            throw new InputException(Code.UnknownColumn, $"{UserOption.Contrast} names {Wording.Quote(variable)}, which no term of the "
                + $"formula reads.{Spelling.Suggest(variable, shown.InputColumns)}");
        }

        var interactions = new Interactions(shown);
        bool IsMain(int[] term) => term.All(feature => IsOwn(feature) && !interactions.IsCentred(term, feature));
        bool Vanishes(int[] term) => term.Any(feature => !Reads(feature) && interactions.IsCentred(term, feature));
        return all.Where(placed => !IsMain(placed.Term) && !Vanishes(placed.Term)).ToList() is [var (group, _, _), ..]
            ? throw new InputException(
                $"{UserOption.Contrast} names {Wording.Quote(variable)}, whose effect has no one value, as it is also a part of "
                + $"{shown.Groups[group].Name}. Write the interaction as a * b: the contrast is then averaged over the other variable.")
            : all.FindAll(placed => IsMain(placed.Term));
    }

    private static Table TwoRows(ValuePair pair, List<Feature> features)
    {
        var isNumber = features.Exists(feature =>
            feature is not { Basis: FactorBasis, Input.BareColumn: not null } && feature.Input.NumberColumns.Any());
        var (column, texts) = (new TableColumn(pair.Variable, 0), new TextPool());
        double CellOf(string text) => !isNumber ? Cell.OfText(texts.IndexOf(text))
            : text is Cell.True or Cell.False ? (text == Cell.True ? 1 : 0)
            : NumberSyntax.Plain.TryParse(text, out var number) ? number
            : throw new InputException($"{UserOption.Contrast} asks for {pair}, but {Wording.Quote(text)} is not a number.");

        // The last two are the rows' lines.
        double[] cells = [CellOf(pair.Value), CellOf(pair.Reference), 0, 0];
        column.Absorb(cells.AsSpan(0, 2), isNumber ? 2 : 0, isNumber ? null : texts);
        var table = new Table("the contrast", [column], lineWord: null);
        table.Append(cells, endsWithSummary: false);
        return table;
    }

    /// <summary>Refuses a value that the feature cannot take, and gives those beyond its range.</summary>
    private static List<string> Check(ValuePair pair, Feature feature, RowSelection rows)
    {
        var (x, texts) = (new double[2], (string[])[pair.Value, pair.Reference]);
        new FeatureInput(feature with { Filling = null }, rows).Read(0, x);
        var factor = feature.Basis as FactorBasis;
        if (Array.FindIndex(x, value => !double.IsFinite(value) || (factor is not null && value == FactorLevels.Unseen)) is >= 0 and var at)
        {
            throw new InputException($"{UserOption.Contrast} asks for {pair}, but {feature.Label} has no "
                + $"{(factor is null ? "value" : "level")} for {Wording.Quote(texts[at])}."
                + $"{(factor is null ? "" : $" Its levels are {Wording.QuoteAll(factor.Levels)}.")}");
        }

        return [.. texts.Where((_, row) => factor is null && (x[row] < feature.Least || x[row] > feature.Greatest))];
    }
}
