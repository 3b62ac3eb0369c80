using System.Text;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options that settle how a file is read, where the file itself leaves it open.</summary>
internal static class TableSettings
{
    public static readonly Setting<string?> Genotypes =
        Setting.Path("genotypes", "PREFIX",
            "PLINK 1 files (.bed, .bim, .fam) whose variants join DATA's columns, matched by its column IID, and FID if it has one.");

    private static readonly Setting<char?> Separator = Setting.Custom<char?>(
        "separator", "comma|semicolon|tab|space|CHAR", "What parts the cells of a text file. [default: detected]",
        ParseSeparator, null);

    private static readonly Setting<char?> Decimal = Setting.Custom<char?>(
        "decimal", "point|comma", "The decimal mark. [default: detected]", ParseDecimal, null);

    private static readonly Setting<Encoding?> Encoding = Setting.Custom<Encoding?>(
        "encoding", "NAME", "A text file's encoding, such as windows-1251. [default: UTF-8, UTF-16 or Windows-1252]",
        name => TextDecoding.Find(name) ?? throw new FormatException("an encoding such as utf-8, windows-1250 or shift_jis"),
        null);

    private static readonly Setting<int?> Skip =
        Setting.OptionalCount(
            "skip", "The number of lines above the column names. [default: detected]", least: 0, most: 1_000_000);

    private static readonly Setting<string?> Sheet =
        Setting.Text("sheet", "NAME", "A workbook's sheet, by name or number. [default: the first that has the columns]");

    private static readonly Setting<string[]> Na = Setting.Custom<string[]>(
        "na", "WORD,…", "More spellings of a missing value, such as \"<LOD,-999\".",
        text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries), []);

    private static readonly Setting<bool> DropsUngenotyped =
        Setting.Choice("ungenotyped", "What to do about rows whose person is not in the .fam.", ("error", false), ("drop", true));

    private static readonly Setting<string?> Matrix =
        Setting.Path("matrix", "FILE.mtx", "A sparse Matrix Market file with DATA's rows, whose columns join DATA's.");

    private static readonly Setting<string?> MatrixNames =
        Setting.Path("matrix-names", "FILE", "The names of that matrix's columns, one a line. [default: V1, V2, …]");

    public static IReadOnlyList<Setting> All { get; } =
        [Na, Separator, Decimal, Encoding, Skip, Sheet, Genotypes, DropsUngenotyped, Matrix, MatrixNames];

    public static TableOptions Read(Settings settings) => new()
    {
        Separator = settings.Get(Separator),
        DecimalMark = settings.Get(Decimal),
        Encoding = settings.Get(Encoding),
        Skip = settings.Get(Skip),
        Sheet = settings.Get(Sheet),
        MissingWords = settings.Get(Na),
        GenotypesPrefix = settings.Get(Genotypes),
        DropsUngenotyped = settings.Get(DropsUngenotyped),
        MatrixPath = settings.IsGiven(MatrixNames) ? settings.Require(Matrix) : settings.Get(Matrix),
        MatrixNamesPath = settings.Get(MatrixNames),
    };

    private static char? ParseSeparator(string text) => text.ToLowerInvariant() switch
    {
        "comma" => ',',
        "semicolon" => ';',
        "tab" or @"\t" => '\t',
        "space" => ' ',
        [not ('"' or '\n' or '\r')] => text[0],
        _ => throw new FormatException("comma, semicolon, tab, space or one character"),
    };

    private static char? ParseDecimal(string text) => text.ToLowerInvariant() switch
    {
        "point" or "." => '.',
        "comma" or "," => ',',
        _ => throw new FormatException("point or comma"),
    };
}
