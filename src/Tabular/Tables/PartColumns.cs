namespace VgpencrCluster.Tabular.Tables;

/// <summary>The columns that every part must have, and how those that are wanted are read.</summary>
/// <param name="Model">The name of the part that they were taken from.</param>
/// <param name="Header">The names in that part.</param>
/// <param name="Keys">As <see cref="PartListing.Keys"/>. A column in the files goes before a folder of its name.</param>
/// <param name="Expected">As in <see cref="ColumnRequest"/>.</param>
/// <param name="Chosen">Those of the header and the keys that are stored, in that order.</param>
/// <param name="Levels">Those of the chosen that are known to serve as levels.</param>
/// <param name="AsText">As in <see cref="ColumnRequest"/>.</param>
internal sealed record PartColumns(
    string Model, string[] Header, string[] Keys, string[] Expected, string[] Chosen, string[] Levels, bool AsText)
{
    private const int ComparedHeaders = 20;

    /// <summary>Puts the request to the header of the first part that has one, and reads no rows.</summary>
    public static PartColumns Choose(
        PartListing listing, TableOptions options, ColumnRequest request, CancellationToken cancellation = default)
    {
        string[] expected = [.. request.Expected.Except(listing.Keys)];
        var headers = listing.Parts.Select(part => (part.Name, Names: ReadHeader(part, options, expected, cancellation)!))
            .Where(part => part.Names is not null);
        if (headers.Take(1).ToList() is not [var (model, header)])
        {
            throw new InputException(Code.NothingToFit, $"Every file in {listing.Source} is empty.");
        }

        try
        {
            string[] names = [.. header.Union(listing.Keys)], chosen = [.. names.Intersect(request.Choose(names))];
            return new(model, header, listing.Keys, expected, chosen, [.. chosen.Where(request.HoldsLevels)], request.AsText);
        }
        catch (InputException)
        {
            // The first file may be a stray one, and then the request is not at fault.
            foreach (var other in headers.Take(ComparedHeaders))
            {
                RequireSame((model, header), other);
            }

            throw;
        }
    }

    /// <summary>Refuses a part with other columns. Their order does not matter.</summary>
    public ColumnRequest RequestFor(Part part)
    {
        IEnumerable<string> Check(IReadOnlyList<string> names)
        {
            RequireSame((part.Name, names), (Model, Header));
            return Chosen;
        }

        return new ColumnRequest(Expected, Check, AsText) { HoldsLevels = Levels.ToHashSet().Contains };
    }

    /// <summary>Null for an empty part. A few lines of an object are enough where they show a header with all that is expected.</summary>
    private static string[]? ReadHeader(Part part, TableOptions options, string[] expected, CancellationToken cancellation)
    {
        using var stream = part.Open(isGlance: true, cancellation);
        var request = new ColumnRequest(expected, names => throw new HeaderFoundException([.. names]));
        if (part.ETag is not null && ReadHeader(part, stream, options, request with { IsGlance = true }) is [_, _, ..] names
            && expected is not [] && !expected.Except(names).Any())
        {
            return names;
        }

        stream.Position = 0;
        return ReadHeader(part, stream, options, request);
    }

    private static string[]? ReadHeader(Part part, Stream stream, TableOptions options, ColumnRequest request)
    {
        try
        {
            PartReader.ReadUnlessEmpty(part, stream, options, _ => { }, request);
            return null;
        }
        catch (HeaderFoundException found)
        {
            return found.Names;
        }
    }

    private static void RequireSame((string Name, IReadOnlyList<string> Header) part, (string Name, IReadOnlyList<string> Header) model)
    {
        static string Listed(string verb, List<string> odd) => odd.Count == 0 ? "" : $" It {verb} {Wording.QuoteAll(odd)}.";
        var difference = Listed("lacks", [.. model.Header.Except(part.Header)]) + Listed("also has", [.. part.Header.Except(model.Header)]);
        if (difference is not "")
        {
            throw new InputException(Code.MalformedTable,
                $"{part.Name} has other columns than {model.Name}.{difference} Every part needs a header with the same names. "
                + "To leave a file out, move it away, or give a pattern that matches only the parts.");
        }
    }

    /// <summary>Ends a reading at the header. A reader must let it pass.</summary>
    internal sealed class HeaderFoundException(string[] names) : Exception
    {
        public string[] Names => names;
    }
}
