using System.Text;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>What the user says about a file. Whatever is null is worked out from the file itself.</summary>
internal sealed record TableOptions
{
    /// <summary>A space stands for any run of spaces.</summary>
    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>The number of lines above the column names.</summary>
    public int? Skip { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>PLINK files whose variants join the table's columns.</summary>
    public string? GenotypesPrefix { get; init; }

    /// <summary>Whether a row whose person those files lack is dropped. By default it is refused.</summary>
    public bool DropsUngenotyped { get; init; }

    /// <summary>A Matrix Market file whose columns join them.</summary>
    public string? MatrixPath { get; init; }

    public string? MatrixNamesPath { get; init; }

    /// <summary>Spellings of a missing value beyond the usual ones.</summary>
    public IReadOnlyList<string> MissingWords { get; init; } = [];
}
