using System.Runtime.InteropServices;
using System.Text;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>The files are put together here as docs/development.md describes them.</summary>
public sealed class FrameTests
{
    private const double Gap = double.NaN;

    [Fact]
    public void Numbers_keep_every_bit_and_names_their_spaces()
    {
        var bytes = Frame(3, """{"name": " y "}, {"name": "Unnamed: 0"}""", 0.1 + 0.2, 5e-324, Gap, 1, 2, 3);

        Assert.Equal(" y  Unnamed: 0|0.30000000000000004 1|5E-324 2|? 3", TableText.Read(bytes));
    }

    [Fact]
    public void Levels_stay_as_they_are_even_if_they_look_like_numbers_or_gaps() =>
        Assert.Equal(
            "y|[1]|[NA]|[ a]|[]|?",
            TableText.Read(Frame(5, """{"name": "y", "levels": ["1", "NA", " a", "", "unused"]}""", 0, 1, 2, 3, Gap)));

    [Fact]
    public void Texts_are_read_as_cells_but_only_a_blank_or_a_named_word_is_missing() =>
        Assert.Equal(
            "y|[NA]|[a]|?|?",
            TableText.Read(
                Frame(4, """{"name": "y", "texts": ["NA", " a", "", "<LOD"]}""", 0, 1, 2, 3), new() { MissingWords = ["<LOD"] }));

    [Fact]
    public void Texts_that_are_all_numbers_are_read_as_numbers_with_a_warning()
    {
        var warnings = new List<string>();

        Assert.Equal("y|1.5|2", TableText.Read(Frame(2, """{"name": "y", "texts": ["1.5", "2"]}""", 0, 1), warnings: warnings));
        Assert.Contains("stored as text but read as numbers: 'y'", Assert.Single(warnings));
    }

    [Fact]
    public void A_column_without_cells_is_refused_only_if_it_is_used()
    {
        var bytes = Frame(1, """{"name": "day", "holds": "dates or times"}, {"name": "y"}""", 7);

        Assert.Equal("y|7", TableText.Read(bytes, columns: ["y"]));
        Assert.Contains("'day' holds dates or times", Assert.Throws<InputException>(() => TableText.Read(bytes)).Message);
    }

    [Fact]
    public void A_factor_keeps_its_order_but_deals_folds_as_a_text_file_would()
    {
        var bytes = Frame(3, """{"name": "y", "levels": ["9", "unused", "10", "2"]}""", 3, 2, 0);
        using var table = TableReader.Read(new MemoryStream(bytes), "data", new(), _ => { }, ColumnRequest.Everything);
        var cells = new double[3];
        table.Read(table["y"], 0, cells);

        Assert.Equal(["9", "10", "2"], FactorLevels.Learn(cells, table["y"]));
        Assert.Equal(["2", "9", "10"], FactorLevels.LearnForFolds(cells, table["y"]));
    }

    [Theory]
    [InlineData(2, """{"name": "y"}""", "damaged or incomplete")]
    [InlineData(-1, """{"name": "y"}""", "damaged or incomplete")]
    [InlineData(1, """{"name": null}""", "damaged or incomplete")]
    [InlineData(1, """{"name": "y" """, "damaged or incomplete")]
    [InlineData(1, """{"name": "y", "levels": ["a"]}""", "damaged or incomplete")]
    [InlineData(1, """{"name": "y", "levels": ["a", "a"]}""", "both written 'a'")]
    public void A_file_whose_parts_do_not_fit_is_refused(int rows, string columns, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => TableText.Read(Frame(rows, columns, 1))).Message);

    private static byte[] Frame(int rows, string columns, params double[] cells)
    {
        var header = Encoding.UTF8.GetBytes($$"""{"rows": {{rows}}, "columns": [{{columns}}]}""");
        return [0x89, .. "FRAME"u8, 0, 1, .. BitConverter.GetBytes(header.Length), .. header, .. MemoryMarshal.AsBytes(cells.AsSpan())];
    }
}
