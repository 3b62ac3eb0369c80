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
    private IReadOnlyList<string> _header = [];
    private FormulaPlan? _plan;

    public FramePlanner(string source, FrameOptions options, Action<Diagnostic> warn)
    {
        (_formula, _options) = (FormulaParser.Parse(options.Formula), options);
        _groups = options.GroupMapPath is { } map ? GroupMap.Read(map, options.GroupMapBytes, options.Table, warn) : null;
        Remark.Report(ColumnSuspicions.OfLevels("the column 'group' of the group map", _groups?.GroupNames ?? []), warn);
        var named = options.NamedColumns.Select(named => named.Column).ToList();
        HashSet<string> levels = [];
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            _plan = FormulaPlan.Create(_formula, _header = names, source, options, _groups, warn);
            levels.UnionWith(LevelColumn.In(_plan, options).Select(column => column.Name));
            return _plan.Columns.Concat(named);
        }

        Request = new ColumnRequest([.. _formula.Names, .. named], Choose) { HoldsLevels = levels.Contains };
    }

    public ColumnRequest Request { get; }

    /// <summary>Known once the request has seen a header.</summary>
    public FormulaPlan PlanOfHeader => _plan ?? throw new InvalidOperationException("No header has been read.");

    /// <summary>Only the rows can tell whether ifelse(x > 0, a, b) gives a number or text.</summary>
    public FormulaPlan PlanOf(Table table)
    {
        var texts = table.Columns.Where(column => column is { NumberCount: 0, TextCount: > 0, IsLogical: false });
        return _formula.Terms.Walk().Concat(_formula.Response.Walk()).Any(piece => piece is Syntax.Call { Function: "ifelse" })
            ? FormulaPlan.Create(_formula, _header, table.Source, _options, _groups, _ => { }, texts.Select(column => column.Name))
            : PlanOfHeader;
    }
}
