using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>PLINK 1's .bed, .bim and .fam. Each variant is a column that counts its allele A1.</summary>
internal sealed class PlinkFiles : IAttachedFile
{
    public const string PersonColumn = "IID";
    public const string FamilyColumn = "FID";

    private const int MagicBytes = 3;

    private readonly string _prefix;
    private readonly RandomFile _bed;

    public PlinkFiles(string prefix)
    {
        _prefix = Path.GetExtension(prefix) is ".bed" or ".bim" or ".fam" && !StoredFile.At(prefix + ".bed").Exists
            ? prefix[..^4]
            : prefix;
        var people = Lines(".fam").Select(fields => (Family: fields[0], Id: fields[1]))
            .SkipWhile(person => person is (FamilyColumn or IdColumns.MarkedFamily, PersonColumn));
        People = new PlinkPeople(_prefix + ".fam", [.. people]);
        var variants = Lines(".bim").Select(fields => (Id: fields[1], Alleles: Attachments.Alleles.Of(fields[4], fields[5]))).ToList();
        (Names, Alleles) = (variants.ConvertAll(variant => variant.Id), variants.ConvertAll(variant => variant.Alleles));
        _bed = new RandomFile(_prefix + ".bed");
        if (Damage() is { } damage)
        {
            Dispose();
            throw new InputException(Code.UnreadableFile, $"{_prefix}.bed {damage}");
        }
    }

    public string Source => Stem + ".bim";

    /// <summary>The files' name without a folder or an extension.</summary>
    public string Stem => Path.GetFileName(_prefix);

    public IReadOnlyList<string> Names { get; }

    /// <summary>For each variant.</summary>
    public IReadOnlyList<Alleles> Alleles { get; }

    public PlinkPeople People { get; }

    /// <summary>Reads the .bim again, as few jobs need the places.</summary>
    public IEnumerable<Locus> Loci => Lines(".bim").Select(fields => new Locus(fields[1], fields[0], fields[3]));

    /// <summary>What a model must remember of a column of the table, if it is a variant.</summary>
    public static Variant? VariantOf(TableColumn column) => (column.Attached as PlinkCalls)?.Describe(column.Name);

    public Func<int, IAttachedColumn> Match(Table table)
    {
        var rows = new PlinkRows(People.Match(table), People.Count);
        return variant => new PlinkCalls(this, variant, rows);
    }

    /// <summary>For each variant, the name of its window.</summary>
    public Dictionary<string, string> Windows(Window window) => VariantWindows.Of(Loci, window, Source);

    /// <summary>A variant's calls for all people, as the file has them.</summary>
    public byte[] Read(int variant)
    {
        var codes = new byte[Genotypes.Bytes(People.Count)];
        return _bed.Read(codes, MagicBytes + ((long)variant * codes.Length)) == codes.Length
            ? codes
            : throw new IOException($"{_prefix}.bed became shorter while it was read.");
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
        var expected = MagicBytes + ((long)Names.Count * Genotypes.Bytes(People.Count));
        return magic[.._bed.Read(magic, 0)] is not [0x6C, 0x1B, var order and <= 1]
                ? "does not start with the magic number of a PLINK 1 file. PLINK's make-bed command writes one."
            : order == 0 ? "is stored person by person, as PLINK did before version 1.0. Convert it with PLINK's make-bed command."
            : _bed.Length != expected
                ? $"has {_bed.Length:N0} bytes, but the {Wording.Count(Names.Count, "variant")} and {People.Count:N0} people of its "
                    + $".bim and .fam take {expected:N0}. "
                    + $"It is {(_bed.Length < expected ? "truncated, or " : "")}from another set of files."
            : null;
    }
}
