using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>What a worker found when it followed a <see cref="RowRecipe"/>. It has a refusal or a summary.</summary>
/// <param name="TableWarnings">From reading the table and learning its design.</param>
/// <param name="RowWarnings">From checking the rows against the options, which comes later.</param>
/// <param name="Refusal">Of the data or the options, after those warnings.</param>
/// <param name="Summary">Of the stored rows.</param>
internal sealed record RowsReport(Diagnostic[] TableWarnings, Diagnostic[] RowWarnings, Diagnostic? Refusal, RowsSummary? Summary);

/// <summary>
/// All that a coordinator needs of rows that it never sees, but for the appendix. That grows with the rows, and so goes in slices: it
/// holds their places in the table if any was dropped, and then the dataset's header, which has their outcomes.
/// </summary>
/// <param name="Hash">Of the dataset, by which a journal knows it.</param>
/// <param name="Design">As it was learned.</param>
/// <param name="Options">Settled.</param>
/// <param name="RowsDropped">As <see cref="ModelFrame.RowsDropped"/>.</param>
/// <param name="FoldLevels">The levels of the column that steers the folds.</param>
/// <param name="RuledOut">As <see cref="AnalysisSetup.RuledOut"/>.</param>
/// <param name="AppendixBytes">Its length.</param>
internal sealed record RowsSummary(
    string Hash, WholeDesign Design, AnalysisOptions Options, int RowsDropped, int FoldLevels, RuledOutRows? RuledOut, long AppendixBytes)
{
    /// <summary>Writes the appendix into an empty store.</summary>
    public static RowsSummary Of(ModelFrame frame, AnalysisSetup setup, ByteStore appendix)
    {
        appendix.Append<int>(frame.RowsDropped > 0 ? frame.TableRows : []);
        setup.Dataset.Header.AppendTo(appendix);
        return new(
            setup.Dataset.Store.ComputeHash(), WholeDesign.Of(frame.Design), setup.Options, frame.RowsDropped, frame.FoldLevels?.Count ?? 0,
            setup.RuledOut, appendix.Length);
    }

    /// <summary>The setup can plan an analysis, but its dataset has no rows. It owns the appendix.</summary>
    public (Design Design, AnalysisSetup Setup, int[]? TableRows) Open(string source, ByteStore appendix)
    {
        var (design, dataset) = (Design.ToDesign(), Dataset.Open(appendix));
        var tableRows = RowsDropped > 0 ? new int[dataset.Header.RowCount] : null;
        appendix.Read<int>(0, tableRows);
        return (design, new AnalysisSetup(dataset, Options, DesignNames.Of(design, source)) { RuledOut = RuledOut }, tableRows);
    }
}
