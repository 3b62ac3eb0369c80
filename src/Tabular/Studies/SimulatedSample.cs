using System.Text;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>A simulated dataset under its design's formula. It goes through CSV in memory, and so is read as a user's file is.</summary>
internal sealed class SimulatedSample : IObservations, IDisposable
{
    public const string Source = "a simulated dataset";

    private readonly Table _table;
    private readonly DesignRows _rows;

    /// <param name="simulation">The design.</param>
    /// <param name="rows">Drawn from it.</param>
    /// <param name="design">For a test set: the knots and levels of the training set.</param>
    /// <param name="prior">For a training set: decides how factors are coded.</param>
    public SimulatedSample(Simulation simulation, IReadOnlyList<SimulatedRow> rows, Design? design = null, PriorKind prior = default)
    {
        using var csv = new MemoryStream();
        using (var text = new StreamWriter(csv, new UTF8Encoding(false), leaveOpen: true))
        {
            simulation.Write(rows, new CsvOutput(text));
        }

        csv.Position = 0;
        var options = new FrameOptions(simulation.Formula) { Family = simulation.Family };
        _table = TableReader.Read(csv, Source, options.Table, Ignore, ColumnRequest.Everything);
        var selection = new RowSelection(_table, _table.FindIncomplete(_table.Columns));
        if (design is null)
        {
            var formula = FormulaParser.Parse(options.Formula);
            var plan = FormulaPlan.Create(formula, simulation.ColumnNames, Source, options, null, Ignore);
            plan = ColumnTypes.Settle(plan, _table, Ignore);
            design = DesignLearner.Learn(plan, selection, options.Table.MissingWords, [], Ignore, prior);
        }

        (Design, _rows, Response) = (design, new DesignRows(design, selection), [.. rows.Select(row => row.Response)]);
        Events = simulation.HasStatus ? [.. rows.Select(row => row.IsEvent)] : null;
        if (simulation.CovariateNames.ToList().IndexOf(simulation.SubjectColumn ?? "") is var subject and >= 0)
        {
            FoldLabels = [.. rows.Select(row => (int)row.Covariates[subject] - 1)];
        }
    }

    public Design Design { get; }

    public int RowCount => Response.Length;

    public GroupLayout Groups => Design.Layout;

    public double[] Response { get; }

    public bool[]? Events { get; }

    public double[]? Weights => null;

    /// <summary>The subjects, where the design has them.</summary>
    public int[]? FoldLabels { get; }

    /// <summary>What is odd about one random dataset, such as an empty cell of two factors, is part of the design.</summary>
    public static void Ignore(Diagnostic warning)
    {
    }

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) => _rows.Fill(firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        _rows.FillGroup(group, firstRow, rowCount, rows, stride);

    public void Dispose() => _table.Dispose();
}
