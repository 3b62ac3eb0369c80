using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Decides which of the two classes of a binary response, or of a survival status, is the event.</summary>
internal sealed class EventCoding
{
    /// <summary>A column with more values is no status.</summary>
    private const int MostStatuses = 20;

    private readonly FeatureRequest _request;
    private readonly RowSelection _rows;
    private readonly bool _isStatus;
    private readonly double[] _classes;
    private readonly Func<double, string> _label;

    private EventCoding(FeatureRequest request, RowSelection rows, bool isStatus)
    {
        (_request, _rows, _isStatus, _classes) = (request, rows, isStatus, new double[rows.Count]);
        _label = ReadClasses();
    }

    private string Subject => _request.Input.BareColumn is { } name ? $"column {Wording.Quote(name)}"
        : $"{(_isStatus ? "the status" : "the response")} {_request.Label}";

    /// <summary>For each row whether it has the event, and the event's label.</summary>
    /// <param name="request">With its kind settled.</param>
    /// <param name="rows">Those in use.</param>
    /// <param name="options">The family, and the user's choice of the event if there is one.</param>
    /// <param name="warn">Told where the event is a guess.</param>
    public static (bool[] Events, string Label) Learn(
        FeatureRequest request, RowSelection rows, FrameOptions options, Action<Diagnostic> warn)
    {
        var coding = new EventCoding(request, rows, isStatus: options.Family.Shape == ResponseShape.TimeAndStatus);
        var found = coding._classes.Distinct().Take(MostStatuses + 1).Order().ToList();
        var labels = found.Count <= 2 || (options.Event is not null && coding.AreCauses(found))
            ? found.ConvertAll(value => coding._label(value))
            : throw coding.TooManyClasses(isBesideGenotypes: options.Table.GenotypesPrefix is not null);
        var label = options.Event is not { } chosen ? coding.Usual(labels, warn)
            : options.IsEventOfModel ? coding.AsInTraining(chosen, labels, warn)
            : coding.Chosen(chosen, labels);
        if (labels.Count > 2)
        {
            Remark.Report(ColumnSuspicions.OfLevels(request.Label, labels), warn);
            warn(new(Code.CompetingEvents,
                $"The cause-specific hazard of {Wording.Quote(label)} is fitted: in {coding.Subject}, "
                + $"{Wording.QuoteAll(labels.Except([label]))} all count as censoring. Its ratios compare rates among those still at risk, "
                + "and not the shares who ever have the event."));
        }

        var value = labels.IndexOf(label) is >= 0 and var place ? found[place] : double.NaN;
        return (Array.ConvertAll(coding._classes, each => each == value), label);
    }

    /// <summary>As <see cref="Design.Statuses"/>. In Surv(time, cause == 2), those are the values of the column that is compared.</summary>
    public static List<(string Label, string Class)> Statuses(ResponseRequest response, RowSelection rows)
    {
        if (response.Status is not { } status || status.Input.Columns.ToList() is not [var name]
            || response.Value.Input.Columns.Contains(name))
        {
            return [];
        }

        var (coding, cells) = (new EventCoding(status, rows, isStatus: true), new double[rows.Count]);
        rows.ReadLevels(rows.Table[name], 0, cells);
        var examples = Enumerable.Range(0, rows.Count).Where(row => !Cell.IsMissing(cells[row])).DistinctBy(row => Cell.Key(cells[row]))
            .Take(MostStatuses + 1).ToList();
        return examples.Count is <= 2 or > MostStatuses ? [] : [.. examples
            .Select(row => (Label: rows.Table[name].Format(cells[row]), Class: coding._label(coding._classes[row])))
            .OrderBy(each => each.Label, StringComparer.Ordinal)];
    }

    /// <summary>Whether several classes can be the ways in which a follow-up ends.</summary>
    private bool AreCauses(List<double> classes) =>
        _isStatus && classes.Count <= MostStatuses && classes.TrueForAll(value => double.IsInteger(value) && !MissingCodes.IsCode(value));

    /// <summary>Gives each row a number that sorts as its class does. The function that it returns names such a number.</summary>
    private Func<double, string> ReadClasses()
    {
        if (_request is { Kind: BasisKind.Factor, Input.BareColumn: { } name })
        {
            var column = _rows.Table[name];
            _rows.ReadLevels(column, 0, _classes);
            var levels = FactorLevels.Learn(_classes, column);
            var indices = new FactorLevels(levels, column);
            foreach (ref var cell in _classes.AsSpan())
            {
                cell = indices.IndexOf(cell);
            }

            return index => levels[(int)index];
        }

        InputValues.Learn(_request.Label, _request.Input, _rows, _classes);
        return _request is { Kind: BasisKind.Factor, Input.SoleMatch: { } match } ? place => match.Levels[(int)place - 1]
            : _request.IsLogical ? value => value == 0 ? Cell.False : Cell.True
            : Cell.Format;
    }

    private string Chosen(string chosen, List<string> labels)
    {
        bool IsSpeltOtherwise(string label) => label is Cell.True or Cell.False
            ? label.Equals(chosen, StringComparison.OrdinalIgnoreCase)
            : ColumnCodes.NumberOf(label) is { } number && number == ColumnCodes.NumberOf(chosen);

        var composed = Accents.Compose(chosen).ToString();
        return labels.Find(label => label == composed) ?? labels.Find(IsSpeltOtherwise) ?? throw new InputException(Code.BadResponse,
            $"{UserOption.Event} is {Wording.Quote(chosen)}, but in {_rows.Table.Source} {Subject} has only {Wording.QuoteAll(labels)}.");
    }

    private string AsInTraining(string trained, List<string> labels, Action<Diagnostic> warn)
    {
        var (found, other) =
            ($"in {_rows.Table.Source} {Subject} has", trained switch { "1" => Cell.True, Cell.True => "1", _ => trained });
        if (trained == "1" && labels is ["1", "2"])
        {
            warn(new(Code.EventAssumed, $"The model's event is '1', and {found} 1 and 2, of which 2 is commonly the event. "
                + $"To confirm or change that, name the event with {UserOption.Event}."));
        }

        var isLogical = labels is ["0", "1"] or [Cell.False, Cell.True];
        return labels.Find(label => label == trained || (isLogical && label == other)) ?? throw new InputException(Code.BadResponse,
            $"The model's event is {Wording.Quote(trained)}, but {found} only {Wording.QuoteAll(labels)}. "
            + $"If one of those is the event, name it with {UserOption.Event}.");
    }

    /// <summary>As in R: 1, TRUE, the later level of a factor, or 2 in a status of 1 and 2.</summary>
    private string Usual(List<string> labels, Action<Diagnostic> warn)
    {
        switch (labels)
        {
            case ["0"] or ["1"] or ["0", "1"]:
                return "1";
            case [Cell.False] or [Cell.True] or [Cell.False, Cell.True]:
                return Cell.True;
            case [var only] when !_isStatus:
                return only;
            case [var only]:
                throw new InputException(Code.BadResponse,
                    $"{_rows.Table.Source}: {Subject} is {Wording.Quote(only)} in all {_rows.Count:N0} rows in use. "
                    + $"If that is the event, say so with {UserOption.Event}; otherwise there is none to model.");
            case [var first, var second] when _request.Kind != BasisKind.Factor && !(_isStatus && labels is ["1", "2"]):
                throw new InputException(Code.BadResponse,
                    $"{_rows.Table.Source}: {Subject} has the values {first} and {second}, and not 0 and 1. "
                    + $"Say which is the event, as in {UserOption.Event} {second}.");
        }

        // Whoever lists the levels or their breaks has chosen their order.
        if (_request.Input.SoleMatch?.Source is not (Category.Recoded or Category.Releveled or Category.Cut))
        {
            warn(new(Code.EventAssumed,
                $"In {Subject}, {Wording.Quote(labels[1])} is taken as the event, as in R, since it comes after "
                + $"{Wording.Quote(labels[0])}. To confirm or change that, name the event with {UserOption.Event}."));
        }

        return labels[1];
    }

    private InputException TooManyClasses(bool isBesideGenotypes)
    {
        var counts = _classes.CountBy(value => value).OrderByDescending(entry => entry.Value).Select(entry => entry.Key).ToList();
        var isNumber = _request.Kind != BasisKind.Factor;
        double[] usual = isNumber && ((counts.Contains(0) && counts.Contains(1)) || !counts.TrueForAll(double.IsInteger))
            ? [0, 1]
            : [counts[0], counts[1]];
        var hasCode = isNumber && counts.Exists(MissingCodes.IsCode);
        var row = Array.FindIndex(_classes, value => hasCode ? MissingCodes.IsCode(value) : !usual.Contains(value));
        var place = $"{_rows.Table.Locate(_rows.TableRow(row))}: {Subject} is {Wording.Quote(_label(_classes[row]))}";
        if (isNumber && !_isStatus && counts.TrueForAll(value => value is >= 0 and <= 1))
        {
            return new InputException(Code.BadResponse,
                $"{place}, but it must be 0 or 1: proportions are not supported. {Unsupported.Trials}");
        }

        var finding = $"{place}, which makes more than two classes: {Wording.QuoteAll(counts.Order().Select(_label))}.";
        if (hasCode)
        {
            return new InputException(Code.BadResponse,
                $"{finding} If that is the code for a missing value, as in PLINK, give {UserOption.Na}={_label(_classes[row])}.");
        }

        var name = _request.Input.BareColumn is { } column ? FormulaLexer.Spell(column) : _request.Label;
        if (isBesideGenotypes && isNumber && !_isStatus && counts.Order().SequenceEqual([0, 1, 2]))
        {
            return new InputException(Code.BadResponse,
                $"{finding} In PLINK's coding, 1 is a control, 2 a case and 0 missing: for that, write factor({name}, levels=c(1, 2)). "
                + $"Otherwise say which rows have the event, as in I({name} > 0).");
        }

        if (AreCauses(counts))
        {
            // No word is suggested, since any of them may be the one for censoring.
            var example = isNumber ? $"{name} == {_label(counts.Max())}" : $"{name} %in% c(\"…\", \"…\")";
            return new InputException(Code.BadResponse,
                $"{finding} Name the event with {UserOption.Event} to fit its cause-specific hazard, or say which rows have it, as in "
                + $"Surv(time, {example}). If a value means missing, name it with {UserOption.Na}.");
        }

        var test = !isNumber ? $"{name} == \"{(_isStatus ? "…" : _label(counts[1]))}\"" : _isStatus ? $"{name} == {_label(counts.Max())}"
            : $"{name} > {_label(counts.Order().ElementAt((counts.Count - 1) / 2))}";
        return new InputException(Code.BadResponse,
            $"{finding} Say which rows have the event, as in {(_isStatus ? $"Surv(time, {test})" : $"I({test})")}, "
            + $"or count a value as missing with {UserOption.Na}.");
    }
}
