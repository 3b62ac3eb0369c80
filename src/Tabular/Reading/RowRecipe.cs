using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>All that a worker needs to store the rows of a table in parts, byte for byte as the coordinator would.</summary>
/// <param name="Source">What messages call the table.</param>
/// <param name="Keys">As <see cref="PartListing.Keys"/>.</param>
/// <param name="Parts">In the table's order.</param>
/// <param name="ListingWarnings">Of the files that were left out, and the like.</param>
/// <param name="Frame">With the group map's bytes.</param>
/// <param name="Options">Not yet settled.</param>
/// <param name="Build">Another build may make other rows of the same parts.</param>
internal sealed record RowRecipe(
    string Source, string[] Keys, PartVersion[] Parts, Diagnostic[] ListingWarnings, FrameOptions Frame, AnalysisOptions Options,
    string Build)
{
    /// <summary>Takes the parts' checksums. It first looks at one header, so that a wrong formula waits for no worker.</summary>
    /// <param name="path">Means parts.</param>
    /// <param name="frame">Without genotypes or a matrix.</param>
    /// <param name="options">Not yet settled.</param>
    /// <param name="build">This program's version.</param>
    /// <param name="warn">Is told only before a refusal. Otherwise the worker finds the same.</param>
    public static RowRecipe Of(string path, FrameOptions frame, AnalysisOptions options, string build, Action<Diagnostic> warn)
    {
        List<Diagnostic> ofOptions = [], ofListing = [];
        try
        {
            frame = frame with { GroupMapBytes = frame.GroupMapPath is { } map ? ReadAll(map) : null };
            var planner = new FramePlanner(TableReader.SourceName(path), frame, ofOptions.Add);
            var listing = PartListing.Of(path, ofListing.Add);
            PartColumns.Choose(listing, frame.Table, planner.Request);
            return new(listing.Source, listing.Keys, PartVersion.Of(listing.Parts), [.. ofListing], frame, options, build);
        }
        catch (InputException)
        {
            ofOptions.Concat(ofListing).ToList().ForEach(warn);
            throw;
        }
    }

    /// <summary>Opens the parts and no other file, whatever the options name.</summary>
    public ModelFrame Load(Action<Diagnostic> warn, CancellationToken cancellation)
    {
        var table = Frame.Table with { GenotypesPrefix = null, MatrixPath = null };
        return ModelFrame.Load(Source, Frame with { Table = table, GroupMapBytes = Frame.GroupMapBytes ?? [] }, warn, (_, request) =>
        {
            Array.ForEach(ListingWarnings, warn);
            return PartReader.Read(new(Source, Keys, [.. Parts.Select(version => version.Part)]), table, warn, request, cancellation);
        });
    }

    private static byte[] ReadAll(string path)
    {
        using var file = TableReader.Open(path);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }
}
