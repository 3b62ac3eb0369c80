using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>The people of a .fam, and which of them each row of a table is.</summary>
internal sealed class PlinkPeople(string path, List<(string Family, string Id)> people)
{
    /// <summary>What PLINK 2 writes where there are no families.</summary>
    private const string NoFamily = "0";

    private const int Nobody = -1;

    private readonly ILookup<string, int> _places = people.Index().ToLookup(person => person.Item.Id, person => person.Index);

    public int Count => people.Count;

    /// <summary>For each row its place in the .fam, or −1 if it has no id. Any other row that is no one person is refused.</summary>
    public int[] Match(Table table)
    {
        var (places, strangers) = Search(table);
        if (strangers is [var first, ..])
        {
            var remedy = places.AsSpan().ContainsAnyExcept(Nobody)
                ? (Sentence)$" To go on without them, give {UserOption.Ungenotyped:drop}."
                : null;
            throw new InputException(Code.UnmatchedRows,
                $"{table.Locate(first)}: {DescribeStranger(table, first)}. {strangers.Count:N0} of {places.Length:N0} rows match "
                + $"nobody there.{remedy}");
        }

        return places;
    }

    /// <summary>Replaces the table by one in which the rows that match nobody have no id, unless that leaves no one.</summary>
    public Table WithoutStrangers(Table table, Action<Diagnostic> warn)
    {
        var (places, strangers) = Search(table);
        if (strangers is not [var first, ..] || !places.AsSpan().ContainsAnyExcept(Nobody))
        {
            return table;
        }

        warn(new(Code.Ungenotyped,
            $"{strangers.Count:N0} of {places.Length:N0} rows match nobody in {path}, so their {PlinkFiles.PersonColumn} counts as "
            + $"missing. The first is {table.Locate(first)}, with {Name(IdOf(table, FamiliesOf(table), first)!.Value)}."));
        return IdColumns.Cleared(table, [.. strangers]);
    }

    private static TableColumn? FamiliesOf(Table table) =>
        table.Columns.Where(column => column.Name is PlinkFiles.FamilyColumn or IdColumns.MarkedFamily).MinBy(column => column.Name.Length);

    private static (string Family, string Id)? IdOf(Table table, TableColumn? families, int row)
    {
        string? Text(TableColumn? column) => column is null || Cell.IsMissing(table.CellAt(column, row)) ? null : table.TextAt(column, row);
        return Text(table[PlinkFiles.PersonColumn]) is { } id ? (Text(families) ?? NoFamily, id) : null;
    }

    private static string Name((string Family, string Id) person) =>
        $"{PlinkFiles.PersonColumn} {Wording.Quote(person.Id)}"
        + (person.Family == NoFamily ? "" : $" of {PlinkFiles.FamilyColumn} {Wording.Quote(person.Family)}");

    private (int[] Places, List<int> Strangers) Search(Table table)
    {
        var (places, strangers, families) = (new int[table.RowCount], new List<int>(), new Dictionary<int, string>());
        var column = FamiliesOf(table);
        for (var row = 0; row < places.Length; row++)
        {
            places[row] = Nobody;
            if (IdOf(table, column, row) is not { } person)
            {
                continue;
            }

            var found = Candidates(person);
            if (found is not [var place])
            {
                strangers.Add(found is [] ? row : throw Repeated(table, row, person, found));
                continue;
            }

            places[row] = place;
            if (person.Family != NoFamily && !families.TryAdd(place, person.Family) && families[place] != person.Family)
            {
                throw new InputException(Code.UnmatchedRows,
                    $"{table.Locate(row)}: {Name(person)} and that of {Wording.Quote(families[place])} are two people, but {path} has "
                    + "that id once, and in no family. Give it the same families as the table.");
            }
        }

        return (places, strangers);
    }

    /// <summary>The family decides only where both sides have one.</summary>
    private List<int> Candidates((string Family, string Id) person)
    {
        var named = _places[person.Id].ToList();
        return person.Family == NoFamily ? named
            : named.FindAll(place => people[place].Family == person.Family) is [_, ..] relatives ? relatives
            : named.FindAll(place => people[place].Family == NoFamily);
    }

    private InputException Repeated(Table table, int row, (string Family, string Id) person, List<int> found) => new(
        Code.UnmatchedRows,
        $"{table.Locate(row)}: {Name(person)} is more than once in {path}. "
        + (found.DistinctBy(place => people[place].Family).Count() > 1
            ? $"Say which family is meant, in a column {PlinkFiles.FamilyColumn}."
            : "Give each person there an id of their own."));

    private string DescribeStranger(Table table, int row)
    {
        var person = IdOf(table, FamiliesOf(table), row)!.Value;
        return _places.Contains(person.Id)
            ? $"{Name(person)} is not in {path}, which has that id only in the family "
                + Wording.QuoteAll(_places[person.Id].Select(place => people[place].Family))
            : $"{PlinkFiles.PersonColumn} {Wording.Quote(person.Id)} is not in {path}, whose second column starts with "
                + Wording.QuoteAll(people.Take(3).Select(other => other.Id));
    }
}
