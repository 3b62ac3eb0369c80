using Microsoft.Win32.SafeHandles;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Attachments;

/// <summary>PLINK 1's .bed, .bim and .fam. Each variant is a column that counts its allele A1.</summary>
internal sealed class PlinkFiles : IAttachedFile
{
    public const string PersonColumn = "IID";
    public const string FamilyColumn = "FID";

    private const int MagicBytes = 3;

    private readonly string _prefix;
    private readonly string[] _people;
    private readonly (string Counted, string Other)[] _alleles;
    private readonly Dictionary<int, (bool IsFlipped, double Missing)> _asInModel = [];
    private readonly FileStream _bed;
    private readonly SafeFileHandle _handle;

    public PlinkFiles(string prefix)
    {
        _prefix = Path.GetExtension(prefix) is ".bed" or ".bim" or ".fam" && !File.Exists(prefix + ".bed") ? prefix[..^4] : prefix;
        _people = [.. Lines(".fam").Select(fields => fields[1])];
        var variants =
            Lines(".bim").Select(fields => (Id: fields[1], Alleles: (string.Intern(fields[4]), string.Intern(fields[5])))).ToList();
        (Names, _alleles) = (variants.ConvertAll(variant => variant.Id), [.. variants.Select(variant => variant.Alleles)]);
        _handle = (_bed = (FileStream)TableReader.Open(_prefix + ".bed")).SafeFileHandle;
        if (Damage() is { } damage)
        {
            Dispose();
            throw new InputException(Code.UnreadableFile, $"{_prefix}.bed {damage}");
        }
    }

    public string Source => Path.GetFileName(_prefix) + ".bim";

    public IReadOnlyList<string> Names { get; }

    /// <summary>What a model must remember of a column of the table, if it is a variant.</summary>
    public static Variant? VariantOf(TableColumn column) => (column.Attached as Calls)?.Describe(column.Name);

    /// <summary>Counts the alleles that a model counted. PLINK makes the rarer one A1, so files of other people often swap them.</summary>
    public void Follow(IEnumerable<Variant> variants)
    {
        var places = Names.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var variant in variants.Where(variant => places.ContainsKey(variant.Column)))
        {
            // "0" stands for an allele that nobody in the file has.
            static bool Agree(string first, string second) => first == second || first == "0" || second == "0";
            var (counted, other) = _alleles[places[variant.Column]];
            var isSame =
                Agree(counted, variant.Counted) && Agree(other, variant.Other) && counted != variant.Other && other != variant.Counted;
            _asInModel[places[variant.Column]] = isSame || (Agree(counted, variant.Other) && Agree(other, variant.Counted))
                ? (!isSame, variant.Mean)
                : throw new InputException(Code.BadValue,
                    $"{Source}: variant {Wording.Quote(variant.Column)} has the alleles {Wording.QuoteAll([counted, other])}, but "
                    + $"the model's are {Wording.QuoteAll([variant.Counted, variant.Other])}. Check the strand and the genome build.");
        }
    }

    public Func<int, IAttachedColumn> Match(Table table)
    {
        var (places, ids) = (_people.Index().ToLookup(person => person.Item, person => person.Index), table[PersonColumn]);
        var (people, unmatched) = (new int[table.RowCount], new List<int>());
        for (var row = 0; row < people.Length; row++)
        {
            // A row without an id is dropped for that.
            var found = Cell.IsMissing(table.CellAt(ids, row)) ? [-1] : places[table.TextAt(ids, row)].ToList();
            people[row] = found.FirstOrDefault();
            unmatched.AddRange(found.Count == 1 ? [] : [row]);
        }

        if (unmatched is [var first, ..] && table.TextAt(ids, first) is var id)
        {
            throw new InputException(Code.UnmatchedRows,
                $"{table.Locate(first)}: {PersonColumn} {Wording.Quote(id)} is {(places[id].Any() ? "more than once" : "not")} in "
                + $"{_prefix}.fam, whose second column starts with {Wording.QuoteAll(_people.Take(3))}. "
                + $"{unmatched.Count:N0} of {people.Length:N0} rows match no one person there.");
        }

        var isInOrder = people.SequenceEqual(Enumerable.Range(0, _people.Length));
        return variant => new Calls(this, variant, people, isInOrder);
    }

    public void Dispose() => _bed.Dispose();

    private IEnumerable<string[]> Lines(string extension)
    {
        using var reader = new StreamReader(TableReader.Open(_prefix + extension));
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } fields)
            {
                yield return fields.Length == 6 ? fields : throw new InputException(Code.MalformedTable,
                    $"{_prefix}{extension}, line {number} has {Wording.Count(fields.Length, "field")}, where PLINK writes 6.");
            }
        }
    }

    private string? Damage()
    {
        Span<byte> magic = stackalloc byte[MagicBytes];
        var expected = MagicBytes + ((long)Names.Count * Genotypes.Bytes(_people.Length));
        return magic[..RandomAccess.Read(_handle, magic, 0)] is not [0x6C, 0x1B, var order and <= 1]
                ? "does not start with the magic number of a PLINK 1 file. PLINK's make-bed command writes one."
            : order == 0 ? "is stored person by person, as PLINK did before version 1.0. Convert it with PLINK's make-bed command."
            : _bed.Length != expected
                ? $"has {_bed.Length:N0} bytes, but the {Wording.Count(Names.Count, "variant")} and {_people.Length:N0} people of its "
                    + $".bim and .fam take {expected:N0}. "
                    + $"It is {(_bed.Length < expected ? "truncated, or " : "")}from another set of files."
            : null;
    }

    /// <summary>One variant, with the place in the .fam of each of the table's rows.</summary>
    private sealed class Calls(PlinkFiles files, int variant, int[] people, bool isInOrder) : IAttachedColumn
    {
        private double _mean = double.NaN;

        /// <summary>Over the table's rows, unless a model brings its own.</summary>
        private double Missing => files._asInModel.TryGetValue(variant, out var known) ? known.Missing
            : double.IsNaN(_mean) ? _mean = Genotypes.Mean(Codes(0, people.Length), people.Length)
            : _mean;

        public Variant Describe(string name) => new(name, files._alleles[variant].Counted, files._alleles[variant].Other, Missing);

        public void Read(int firstRow, Span<double> cells) => Genotypes.Unpack(Codes(firstRow, cells.Length), Missing, 0, cells);

        public CompactColumn Compact(RowSelection rows) =>
            new PackedColumn(rows.TableRows is { } used ? Genotypes.Gather(Codes(0, people.Length), used) : Codes(0, people.Length),
                Missing);

        private byte[] Codes(int firstRow, int count)
        {
            var codes = new byte[Genotypes.Bytes(files._people.Length)];
            if (RandomAccess.Read(files._handle, codes, MagicBytes + ((long)variant * codes.Length)) != codes.Length)
            {
                throw new IOException($"{files._prefix}.bed became shorter while it was read.");
            }

            if (files._asInModel.GetValueOrDefault(variant).IsFlipped)
            {
                Genotypes.Flip(codes);
            }

            return isInOrder && count == people.Length ? codes : Genotypes.Gather(codes, people.AsSpan(firstRow, count));
        }
    }
}
