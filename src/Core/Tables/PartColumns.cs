namespace VgpencrCluster.Core.Tables;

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
    /// <summary>Puts the request to the header of the first part that has one, and reads no rows.</summary>
    public static PartColumns Choose(PartListing listing, TableOptions options, ColumnRequest request)
    {
        string[] expected = [.. request.Expected.Except(listing.Keys)];
        foreach (var part in listing.Parts)
        {
            try
            {
                PartReader.ReadUnlessEmpty(part, options, _ => { }, new(expected, names => throw new HeaderFoundException([.. names])));
            }
            catch (HeaderFoundException found)
            {
                string[] names = [.. found.Names.Union(listing.Keys)], chosen = [.. names.Intersect(request.Choose(names))];
                return new(part.Name, found.Names, listing.Keys, expected, chosen, [.. chosen.Where(request.HoldsLevels)], request.AsText);
            }
        }

        throw new InputException(Code.NothingToFit, $"Every file in {listing.Source} is empty.");
    }

    /// <summary>Refuses a part with other columns. Their order does not matter.</summary>
    public ColumnRequest RequestFor(Part part)
    {
        IEnumerable<string> Check(IReadOnlyList<string> names)
        {
            string Listed(string verb, List<string> odd) => odd.Count == 0 ? "" : $" It {verb} {Wording.QuoteAll(odd)}.";
            return Listed("lacks", [.. Header.Except(names)]) + Listed("also has", [.. names.Except(Header)]) is not "" and var difference
                ? throw new InputException(Code.MalformedTable,
                    $"{part.Name} has other columns than {Model}.{difference} Every part needs a header with the same names.")
                : Chosen;
        }

        return new ColumnRequest(Expected, Check, AsText) { HoldsLevels = Levels.ToHashSet().Contains };
    }

    private sealed class HeaderFoundException(string[] names) : Exception
    {
        public string[] Names => names;
    }
}
