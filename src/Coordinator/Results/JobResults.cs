using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>All that the result files and the report tell of a finished job.</summary>
/// <param name="Design">Names the groups and the columns.</param>
/// <param name="Source">The data file's name.</param>
/// <param name="RowsDropped">Rows with a missing value or a weight of 0.</param>
/// <param name="Analysis">The statistics.</param>
/// <param name="Run">How they were computed.</param>
/// <param name="Warnings">From reading the data to the last fit.</param>
internal sealed record JobResults(
    Design Design, string Source, int RowsDropped, Analysis Analysis, RunRecord Run, IReadOnlyList<Diagnostic> Warnings)
{
    public string Method => Analysis.Options.Fit.Method.Name;

    /// <summary>From the command's start to its last result.</summary>
    public required double Seconds { get; init; }

    /// <summary>A command line that gives the same results.</summary>
    public required string Command { get; init; }
}
