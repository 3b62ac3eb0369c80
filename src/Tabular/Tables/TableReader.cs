using System.IO.Compression;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>The one way in for tables. A file's first bytes decide its format, never its name.</summary>
internal static class TableReader
{
    public const string StandardInput = "-";

    /// <summary>What messages and reports call the file.</summary>
    public static string SourceName(string path) =>
        path == StandardInput ? "standard input" : Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    public static Table Read(string path, TableOptions options, Action<Diagnostic> warn, ColumnRequest? request = null)
    {
        if (PartListing.IsMeantBy(path))
        {
            return PartReader.Read(path, options, warn, request ?? ColumnRequest.Everything);
        }

        using var stream = Open(path);
        LakeTables.RefuseMembers(stream.CanSeek ? [(StoredFile.At(path), SourceName(path))] : []);
        var table = Read(stream, SourceName(path), options, warn, request ?? ColumnRequest.Everything);
        table.Columns.ToList().ForEach(column => column.LevelOrder?.WarnOfDisagreement(table.Source, column.Name, warn));
        return table;
    }

    public static Table Read(Stream stream, string source, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        Table table;
        try
        {
            table = CodeReading.Read(stream, request, warn, (wanted, say) => ReadOnce(stream, source, options, say, wanted));
        }
        finally
        {
            (stream as ObjectStream)?.ThrowAnyFault();
        }

        CodeReading.WarnOfLostCodes(table, warn);
        CodeReading.WarnOfCodesLikeMissing(table, options, warn);
        ThousandsMarks.WarnOfMixtures(table, warn);
        return table;
    }

    public static Stream Open(string path) => path == StandardInput ? Console.OpenStandardInput() : StoredFile.At(path).Open();

    private static Table ReadOnce(Stream stream, string source, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        var bytes = new PeekedStream(stream);
        if (bytes.Head is not [0x1F, 0x8B, ..])
        {
            return ReadUnpacked(bytes, source, options, warn, request);
        }

        // The programs' projects set UseStrictValidation. Without it, a download that broke off reads as a shorter table.
        try
        {
            using var unpacked = new GZipStream(bytes, CompressionMode.Decompress);
            return ReadUnpacked(new PeekedStream(unpacked), source, options, warn, request);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(Code.UnreadableFile, $"{source} is a damaged or incomplete gzip file.", fault);
        }
    }

    // A text file may start with a column named PAR1, but no control character follows it there.
    private static Table ReadUnpacked(
        PeekedStream bytes, string source, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        switch (bytes.Head)
        {
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0 or 0x15, ..] or [(byte)'P', (byte)'A', (byte)'R', (byte)'1', .., 0, 0]:
                var parquet = bytes.Seekable();
                return CodeReading.Read(parquet, request, warn, (wanted, say) => ParquetSource.Read(parquet, source, options, wanted, say));
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'E', 0x15, ..] or [(byte)'P', (byte)'A', (byte)'R', (byte)'E', .., 0, 0]:
                throw new InputException(Code.UnreadableFile, $"{source} is an encrypted Parquet file. Write it again without encryption.");
            case [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]:
                var book = bytes.Seekable(isReadOften: true);
                return CodeReading.Read(book, request, warn, (wanted, say) => WorkbookSource.Read(book, source, options, wanted, say));
            case var head when head.SequenceEqual(FrameHeader.Signature):
                var frame = bytes.Seekable();
                return CodeReading.Read(frame, request, warn, (wanted, say) => FrameSource.Read(frame, source, options, wanted, say));
            default:
                return TextDecoding.ReadTable(bytes, source, options, request, warn);
        }
    }
}
