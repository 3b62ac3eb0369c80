using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Reads part files into one table, whose messages name the part that a row came from.</summary>
internal static class PartReader
{
    private const int CellsPerBlock = 1 << 20;

    /// <summary>So many objects are asked for before their turn, which hides the store's delay for small ones.</summary>
    private const int ObjectsAhead = 4;

    /// <summary>Parts with fewer rows may be alike by chance.</summary>
    private const int FewestCopiedRows = 10;

    public static Table Read(string path, TableOptions options, Action<Diagnostic> warn, ColumnRequest request) =>
        Read(PartListing.Of(path, warn), options, warn, request, CancellationToken.None);

    public static Table Read(
        PartListing listing, TableOptions options, Action<Diagnostic> warn, ColumnRequest request, CancellationToken cancellation)
    {
        var columns = PartColumns.Choose(listing, options, request, cancellation);
        var (table, findings) = Read(listing.Parts, listing.Source, columns, options, new ByteStore(), cancellation);
        return table.FilledBy(() => findings.Report(listing.Source, columns, warn));
    }

    /// <summary>The table owns <paramref name="store"/>.</summary>
    public static (Table Table, PartFindings Findings) Read(
        IEnumerable<Part> parts, string source, PartColumns columns, TableOptions options, ByteStore store, CancellationToken cancellation)
    {
        var (origins, findings) = (new List<(int FirstRow, string Name, string? LineWord)>(), PartFindings.None);
        string Place(Table whole, int row)
        {
            var (firstRow, name, lineWord) = origins.FindLast(origin => origin.FirstRow <= row);
            return Table.Locate(name, row - firstRow, lineWord, whole.LineOf(row));
        }

        var table =
            new Table(source, [.. columns.Chosen.Select((name, slot) => new TableColumn(name, slot))], null, store) { Place = Place };
        table.FilledBy(() =>
        {
            foreach (var (part, stream) in Opened([.. parts], cancellation))
            {
                cancellation.ThrowIfCancellationRequested();
                Garbage.OfWork.CollectIfPiledUp();
                var (warnings, request) = (new List<Diagnostic>(), columns.RequestFor(part));
                using var own = ReadUnlessEmpty(part, stream, options, warnings.Add, request);
                using var keys = KeyRow(part, columns, new CellParser(NumberSyntax.Plain, options, request));
                CodeReading.WarnOfCodesLikeMissing(keys, options, warnings.Add);
                if (part.CopyOf is { } original && own?.RowCount >= FewestCopiedRows)
                {
                    warnings.Add(new(Code.DoubtfulParts,
                        $"{part.Name} has the same bytes as {original}, so their rows count twice. If it is a copy, remove it."));
                }

                origins.Add((table.RowCount, part.Name, own?.LineWord));
                var tallies = own is null ? [] : Append(table, own, keys);
                findings =
                    findings.Then(new(own?.RowCount ?? 0, tallies, [.. warnings.Select(each => new PartWarning(each, part.Name, 0))]));
            }
        });
        foreach (var (column, tally) in table.Columns.Zip(findings.Columns))
        {
            (column.KeepsCodes, column.LevelOrder) = (tally.NumericPart is null, tally.LevelOrder);
        }

        return (table, findings);
    }

    /// <summary>Spark writes an empty file for a partition without rows. But so does a copy that failed.</summary>
    public static Table? ReadUnlessEmpty(Part part, Stream stream, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        try
        {
            return TableReader.Read(stream, part.Name, options, warn, request);
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code == Code.NothingToFit)
        {
            warn(new(Code.DoubtfulParts, $"{part.Name} is empty, without even a header, and is left out."));
            return null;
        }
    }

    /// <summary>Each stream is closed when the next is asked for.</summary>
    private static IEnumerable<(Part, Stream)> Opened(Part[] parts, CancellationToken cancellation)
    {
        var open = new Queue<Stream>();
        try
        {
            foreach (var (index, part) in parts.Index())
            {
                while (open.Count <= (part.ETag is null ? 0 : ObjectsAhead) && index + open.Count < parts.Length)
                {
                    open.Enqueue(parts[index + open.Count].Open(isGlance: false, cancellation));
                }

                using var stream = open.Dequeue();
                yield return (part, stream);
            }
        }
        finally
        {
            open.ToList().ForEach(stream => stream.Dispose());
        }
    }

    /// <summary>One row, with the chosen keys that the files do not hold.</summary>
    private static Table KeyRow(Part part, PartColumns columns, CellParser parser)
    {
        List<TableColumn> keys =
            [.. columns.Chosen.Except(columns.Header).Select((name, slot) => new TableColumn(name, slot) { KeepsCodes = true })];
        using var row = new RowBlock(keys, part.Name, parser, capacity: 1);
        keys.ForEach(key => row.Set(0, key.Slot, part.KeyValues[Array.IndexOf(columns.Keys, key.Name)]));
        row.EndRow(line: 0, isEmpty: false);
        var table = new Table(part.Name, keys, null);
        table.Append(row);
        return table;
    }

    private static ColumnTally[] Append(Table whole, Table part, Table keys)
    {
        var sources = whole.Columns.Select(column => keys.Columns.FirstOrDefault(key => key.Name == column.Name) ?? part[column.Name])
            .ToList();
        var isKey = sources.ConvertAll(keys.Columns.Contains);
        var blockRows = Math.Min(part.RowCount, Math.Max(16, CellsPerBlock / (sources.Count + 1)));
        var buffer = new double[(sources.Count + 1) * blockRows];
        for (var first = 0; first < part.RowCount; first += blockRows)
        {
            var count = Math.Min(blockRows, part.RowCount - first);
            foreach (var (slot, source) in sources.Index())
            {
                var cells = buffer.AsSpan(slot * count, count);
                (isKey[slot] ? keys : part).ReadWithCodes(source, isKey[slot] ? 0 : first, isKey[slot] ? cells[..1] : cells);
                cells[(isKey[slot] ? 1 : count)..].Fill(cells[0]);
                whole.Columns[slot].Adopt(cells, source);
            }

            part.ReadLines(first, buffer.AsSpan(sources.Count * count, count));
            whole.Append(buffer.AsSpan(0, (sources.Count + 1) * count), endsWithSummary: part.TotalsRows.Contains(first + count - 1));
        }

        return [.. sources.Select((source, slot) => ColumnTally.Of(source, part.Source) is var tally && isKey[slot]
            ? tally with { Numbers = tally.Numbers * part.RowCount, Texts = tally.Texts * part.RowCount }
            : tally)];
    }
}
