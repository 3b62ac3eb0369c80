using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>Matches a formula to a table: first to its header, which decides the columns to read, and then to those columns.</summary>
internal sealed class FramePlanner
{
    private readonly Formula _formula;
    private readonly GroupMap? _groups;
    private readonly FrameOptions _options;
    private readonly string _source;
    private IReadOnlyList<string> _header = [];
    private Dictionary<string, string>? _windows;
    private FormulaPlan? _plan;

    public FramePlanner(string source, FrameOptions options, Action<Diagnostic> warn)
    {
        (_formula, _options, _source) = (FormulaParser.Parse(options.Formula), options, source);
        _groups = options.GroupMapPath is { } map ? GroupMap.Read(map, options.GroupMapBytes, options.Table, warn) : null;
        Remark.Report(ColumnSuspicions.OfLevels("the column 'group' of the group map", _groups?.GroupNames ?? []), warn);
        var named = options.NamedColumns.Select(named => named.Column).ToList();
        HashSet<string> levels = [];
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            _windows = options.Window is { } window ? Attached?.Genotypes?.Windows(window) : null;
            _plan = PlanInRuns(names, warn) ?? Plan(_header = names, warn);
            levels.UnionWith(LevelColumn.In(_plan, options).Select(column => column.Name));
            return _plan.Columns.SelectMany(column => (_plan.Runs?.FollowersOf(column) ?? []).Prepend(column)).Concat(named);
        }

        Request = new ColumnRequest([.. _formula.Names, .. named], Choose) { HoldsLevels = levels.Contains };
    }

    public ColumnRequest Request { get; }

    /// <summary>The files that serve the request, if any.</summary>
    public AttachedFiles? Attached { get; set; }

    /// <summary>Known once the request has seen a header.</summary>
    public FormulaPlan PlanOfHeader => _plan ?? throw new InvalidOperationException("No header has been read.");

    /// <summary>Only the rows can tell whether ifelse(x > 0, a, b) gives a number or text, and as.numeric(x) has a factor.</summary>
    public FormulaPlan PlanOf(Table table)
    {
        var texts = table.Columns.Where(column => column is { NumberCount: 0, TextCount: > 0, IsLogical: false });
        return _formula.Terms.Walk().Concat(_formula.Response.Walk())
            .Any(piece => piece is Syntax.Call { Function: "ifelse" or "as.numeric" or "as.double" or "as.integer" })
            ? Plan(_header, _ => { }, [.. texts]) with { Runs = PlanOfHeader.Runs }
            : PlanOfHeader;
    }

    /// <summary>Null where there are no runs. So it is for a faulty formula, whose message should know of all the columns.</summary>
    private FormulaPlan? PlanInRuns(IReadOnlyList<string> names, Action<Diagnostic> warn)
    {
        if (Attached is null || _groups is not null
            || ColumnRuns.Find(_formula, names, Attached.NameCount, _options, name => _windows?.GetValueOrDefault(name)) is not { } runs)
        {
            return null;
        }

        List<Diagnostic> warnings = [];
        try
        {
            var plan = Plan(_header = runs.Header, warnings.Add) with { Runs = runs };
            TermList.RefuseTooMany(plan.TermCount);
            warnings.ForEach(warn);
            return plan;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private FormulaPlan Plan(IReadOnlyList<string> names, Action<Diagnostic> warn, IReadOnlyList<TableColumn>? textColumns = null)
    {
        var plan = FormulaPlan.Create(_formula, names, _source, _options, _groups, warn, textColumns);
        if (_windows is null)
        {
            return plan;
        }

        // A group that the formula gives a variant goes before its window.
        string? WindowOf(Term term) => term.Group is null && term.MainColumn is { } name ? _windows.GetValueOrDefault(name) : null;
        if (plan.Terms.All(term => WindowOf(term) is null))
        {
            warn(new(Code.IdleOption, "The windows have no effect, as the formula leaves them no main effect of a variant."));
        }

        return plan with { Terms = [.. plan.Terms.Select(term => term with { Group = WindowOf(term) ?? term.Group })] };
    }
}
