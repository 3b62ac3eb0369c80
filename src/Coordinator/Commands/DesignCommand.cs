using System.CommandLine;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr design</c>: the columns that a formula makes, as <c>cv</c> and <c>fit</c> see them.</summary>
internal static class DesignCommand
{
    private const int BlockCells = 1 << 20;

    /// <param name="analyses">The commands whose job files it reads too.</param>
    public static ToolCommand Create(params Command[] analyses) => new(
        "design",
        "Print a formula's design matrix as CSV, without the intercept.",
        [.. DataSettings.All, .. DataSettings.FoldColumns, Settings.Job],
        Run)
    {
        Arguments = { DataSettings.Data },
        IgnoredJobKeys = [.. analyses.SelectMany(command => command.Options).Select(option => option.Name.TrimStart('-'))],
        Examples =
        [
            "vgpencr design examples/additive.csv --formula \"y ~ ns(z1, df=4) + z2*z3\"",
            "vgpencr design trial.xlsx --formula \"log(cost) ~ . - id\" --na \"<LOD\" > design.csv",
            "vgpencr design studypop.csv --job examples/nhanes.toml > design.csv",
        ],
    };

    private static void Run(Settings settings)
    {
        using var frame = DataSettings.Load(settings, PriorKind.Horseshoe, Terminal.Warn);
        using var output = Terminal.OpenOutput();
        var csv = new CsvOutput(output).Header([.. frame.Design.Groups.SelectMany(group => group.ColumnNames)]);
        var width = frame.Groups.Columns;
        var blockRows = Math.Clamp(BlockCells / width, 1, frame.RowCount);
        var cells = new double[blockRows * width];
        for (var row = 0; row < frame.RowCount; row++)
        {
            if (row % blockRows == 0)
            {
                frame.Fill(row, Math.Min(blockRows, frame.RowCount - row), cells, width);
            }

            foreach (var value in cells.AsSpan(row % blockRows * width, width))
            {
                csv.Number(value);
            }

            csv.EndRow();
        }
    }
}
