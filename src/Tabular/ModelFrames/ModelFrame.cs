using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>A file's usable rows under a formula. Every check is made while loading, so nothing fails later.</summary>
internal sealed class ModelFrame : IUserData, IDisposable
{
    private readonly RowSelection _rows;
    private readonly DesignRows _designRows;
    private readonly AttachedFiles _attached;

    private ModelFrame(Table table, AttachedFiles attached, FormulaPlan plan, FrameOptions options, Action<Diagnostic> warn)
    {
        _attached = attached;
        Garbage.ReleaseIfWide(plan.TermCount);
        plan = ColumnTypes.Settle(plan, table, warn);
        MemoryEstimate.Check(plan, table);
        var codes = CodeLearner.Learn(table, LevelColumn.In(plan, options), warn);
        plan = CategoryLearner.Learn(plan, table, warn);
        _rows = UsableRows.Select(table, plan, options, warn);
        Response = new double[RowCount];
        if (options.FoldColumn is var (_, name))
        {
            // The response's array is free until the response is computed.
            _rows.ReadLevels(table[name], 0, Response);
            (FoldLevels, FoldLabels) = LearnFolds(Response, table[name], warn);
        }

        if (options.WeightColumn is { } weights)
        {
            _rows.ReadNumbers(table[weights], 0, Weights = new double[RowCount]);
        }

        Strata = plan.Strata is null ? null : StrataLearner.Learn(plan.Strata, _rows).Read(_rows);
        var response = ResponseValues.Learn(plan.Response, _rows, options, Response, warn, Strata);
        (Starts, Trials) = (response.Starts, response.Trials);
        Design = DesignLearner.Learn(plan, _rows, options.Table.MissingWords, codes, warn, options.Prior);
        (Events, Design.Event, Offsets) = (response.Events, response.Event, Design.SumOffsets(_rows));
        if (Offsets is not null)
        {
            options.Family.CheckOffsets(Offsets, string.Join(" + ", Design.Offsets.Select(offset => offset.Label)), warn);
        }

        Design.Variants = attached.Genotypes is null
            ? []
            : [.. Design.InputColumns.Select(column => PlinkFiles.VariantOf(table[column])).OfType<Variant>()];
        if (attached.Matrix is { } matrix
            && matrix.Names.LastOrDefault(column => table.Has(column) && table[column].Attached is not null) is { } last)
        {
            Design.Matrix = new MatrixShape(last, matrix.HasNames ? null : matrix.Names.Count);
        }

        _designRows = new DesignRows(Design, _rows);
    }

    private ModelFrame(ModelFrame other, Design design)
    {
        (_rows, _attached, Design, _designRows) = (other._rows, other._attached, design, new DesignRows(design, other._rows));
        (Response, Events, Offsets, Weights, Trials) = (other.Response, other.Events, other.Offsets, other.Weights, other.Trials);
        (FoldLabels, FoldLevels, Starts, Strata) = (other.FoldLabels, other.FoldLevels, other.Starts, other.Strata);
    }

    public Design Design { get; }

    /// <summary>The file's name.</summary>
    public string Source => _rows.Table.Source;

    public int RowCount => _rows.Count;

    /// <summary>Rows with a missing value or a weight of 0.</summary>
    public int RowsDropped => _rows.Table.RowCount - RowCount;

    /// <summary>The place of each row among the file's, from 0; null where none was dropped.</summary>
    public int[]? TableRows => _rows.TableRows;

    public GroupLayout Groups => Design.Layout;

    public double[] Response { get; }

    public bool[]? Events { get; }

    public double[]? Starts { get; }

    public int[]? Strata { get; }

    public double[]? Trials { get; }

    public double[]? Offsets { get; }

    public double[]? Weights { get; }

    public int[]? FoldLabels { get; }

    /// <summary>The names of the levels in <see cref="FoldLabels"/>.</summary>
    public IReadOnlyList<string>? FoldLevels { get; }

    public IEnumerable<NumericVariable> Numbers => DesignNumbers.Of(Design.TreatmentCoded, _rows);

    public static ModelFrame Load(string path, FrameOptions options, Action<Diagnostic> warn) =>
        Load(TableReader.SourceName(path), options, warn, (attached, request) => attached.ReadTable(path, options.Table, warn, request));

    /// <summary>Leaves the reading to <paramref name="read"/>, and owns the table that it gives.</summary>
    public static ModelFrame Load(
        string source, FrameOptions options, Action<Diagnostic> warn, Func<AttachedFiles, ColumnRequest, Table> read)
    {
        var planner = new FramePlanner(source, options, warn);
        var attached = planner.Attached = new AttachedFiles(options.Table);
        Table? table = null;
        try
        {
            table = read(attached, planner.Request);
            return new ModelFrame(table, attached, planner.PlanOf(table), options, warn);
        }
        catch
        {
            table?.Dispose();
            attached.Dispose();
            throw;
        }
    }

    /// <summary>The levels of the column that steers the folds, and the place of each cell among them.</summary>
    public static (List<string> Levels, int[] Labels) LearnFolds(double[] cells, TableColumn column, Action<Diagnostic> warn)
    {
        var levels = FactorLevels.LearnForFolds(cells, column);
        Remark.Report(column.TextCount > 0 ? ColumnSuspicions.OfLevels($"the fold column {column.Name}", levels) : [], warn);
        return (levels, Array.ConvertAll(cells, new FactorLevels(levels, column).IndexOf));
    }

    /// <summary>The same rows under <see cref="Design.TreatmentCoded"/>. Disposing of either frame ends both.</summary>
    public ModelFrame TreatmentCoded() => new(this, Design.TreatmentCoded);

    /// <summary>The same rows under a design of the same inputs. Disposing of either frame ends both.</summary>
    public ModelFrame With(Design design) => new(this, design);

    public string NameRow(int row) => _rows.Table.NameRow(_rows.TableRow(row));

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) =>
        _designRows.Fill(firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        _designRows.FillGroup(group, firstRow, rowCount, rows, stride);

    public CompactColumn[]? Compact(int group) => _designRows.Compact(group);

    public void Dispose()
    {
        _rows.Table.Dispose();
        _attached.Dispose();
    }
}
