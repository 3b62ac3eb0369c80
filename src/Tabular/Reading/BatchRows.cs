using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>A batch's rows in use, under a design that was learned from all batches.</summary>
internal sealed class BatchRows : IObservations
{
    private readonly Design _design;
    private readonly RowSelection _rows;
    private readonly DesignRows _designRows;

    public BatchRows(RowSelection rows, SentDesign sent, string? weights)
    {
        var design = sent.ToDesign();
        (_design, _rows) = (design, rows);
        (_designRows, Groups, Offsets) = (new DesignRows(design, rows), design.Layout, design.SumOffsets(rows));
        SentJson.ToExpression(sent.Response).Evaluate(rows, 0, Response = new double[rows.Count]);
        if (weights is not null)
        {
            rows.ReadNumbers(rows.Table[weights], 0, Weights = new double[rows.Count]);
        }
    }

    public int RowCount => Response.Length;

    public GroupLayout Groups { get; }

    public double[] Response { get; }

    public double[]? Offsets { get; }

    public double[]? Weights { get; }

    public int[]? FoldLabels => null;

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) => _designRows.Fill(firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        _designRows.FillGroup(group, firstRow, rowCount, rows, stride);

    /// <summary>For each number that the design is made from, and last for the response, which has no name here.</summary>
    public FarValues[] FindFarValues() => [.. DesignNumbers.Of(_design, _rows).Append(NumericVariable.Of("", Response))
        .Select(new ExtremeValues(RowCount, row => _rows.Table.NameRow(_rows.TableRow(row))).Examine)];

    /// <summary>A row of the design, and then its response, weight and offset.</summary>
    public double[] Describe(int row)
    {
        double[] values = [.. new double[Groups.Columns], Response[row], Weights?[row] ?? 1, Offsets?[row] ?? 0];
        Fill(row, 1, values.AsSpan(0, Groups.Columns), Groups.Columns);
        return values;
    }
}
