using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>A worker's own copy of a job's rows, made by the very steps and checks that one process takes alone.</summary>
internal sealed class OwnRows : IDisposable
{
    private readonly ByteStore _appendix = new(memoryMegabytes: 0);

    /// <summary>A refusal goes into the report, unless it is for this process's lack of memory.</summary>
    public OwnRows(RowRecipe recipe, int cores, CancellationToken cancellation)
    {
        List<Diagnostic> ofTable = [], ofRows = [];
        try
        {
            using var frame = recipe.Load(ofTable.Add, cancellation);
            var names = DesignNames.Of(frame.Design, frame.Source);
            Setup = AnalysisSetup.Prepare(frame, recipe.Options, names, ofRows.Add, cores, cancellation);
            Report = new([.. ofTable], [.. ofRows], null, RowsSummary.Of(frame, Setup, _appendix));
        }
        catch (InputException refusal) when (refusal.InnerException is not OutOfMemoryException)
        {
            Report = new([.. ofTable], [.. ofRows], refusal.Diagnostic, null);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public RowsReport Report { get; }

    /// <summary>Null after a refusal.</summary>
    public AnalysisSetup? Setup { get; }

    public byte[] ReadAppendix(long offset, int length)
    {
        var slice = new byte[length];
        _appendix.Read<byte>(offset, slice);
        return slice;
    }

    public void Dispose()
    {
        Setup?.Dispose();
        _appendix.Dispose();
    }
}
