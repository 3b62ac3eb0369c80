namespace VgpencrCluster.Core.Tests.Tables;

public sealed class WorkbookTests
{
    private readonly List<string> _warnings = [];

    [Fact]
    public void Text_with_grouped_thousands_reads_as_in_csv()
    {
        var book = WorkbookBytes.File("'y 'x|1.5 '35,456|2 900");
        Assert.Equal(TableText.Read("y,x\n1.5,\"35,456\"\n2,900\n"), TableText.Read(book, null, _warnings));
        Assert.Contains("'35,456' in column 'x' is read as 35456", Assert.Single(_warnings));
        Assert.Equal("y x|1.5 35.456|2 900", TableText.Read(book, new() { DecimalMark = ',' }));
    }

    [Theory]
    [InlineData("'y 'x|1 '35,456|2 900", "y x|1 [35,456]|2 900")]
    [InlineData("'y 'x|1.5 '35,456|2 '12,5", "y x|1.5 35.456|2 12.5")]
    [InlineData("'y 'x|1 '35,456|2 '1,234.5", "y x|1 35456|2 1234.5")]
    public void Texts_that_show_the_decimal_mark_decide_and_whole_numbers_do_not(string rows, string expected) =>
        Assert.Equal(expected, TableText.Read(WorkbookBytes.File(rows)));

    [Fact]
    public void Formulas_without_a_cached_value_are_named_in_the_columns_in_use()
    {
        var book = WorkbookBytes.File("'Title|'y 'x 'z|1 =4 =|2 = =|3 =_ =|4 =' =|5 _ =");
        Assert.Equal("y x|1 4|2 ?|3 ?|4 ?|5 ?", TableText.Read(book, null, _warnings, ["y", "x"]));
        Assert.Contains("formulas without a cached value are missing: 2 in 'x' (from sheet row 4).", Assert.Single(_warnings));
    }

    [Fact]
    public void Formulas_that_a_library_left_at_zero_are_named()
    {
        TableText.Read(WorkbookBytes.File("'y 'x|1 7|2 =0|3 =0", awaitsCalculation: true), null, _warnings);
        Assert.Contains("never calculated: 2 in 'x'", Assert.Single(_warnings));
        Assert.Equal("y x|1 0|2 3", TableText.Read(WorkbookBytes.File("'y 'x|1 =0|2 =3", awaitsCalculation: true)));
        Assert.Equal("y x|1 0|2 0", TableText.Read(WorkbookBytes.File("'y 'x|1 =0|2 =0")));
    }

    [Fact]
    public void Merged_cells_are_named_in_the_columns_in_use()
    {
        var book = WorkbookBytes.File("'Title|'y 'g 'z|1 'a 1|2 _ _|3 _ 2|4 _ 3", ["A1:C1", "B3:B5", "C3:C4"]);
        Assert.Equal("y g|1 [a]|2 ?|3 ?|4 ?", TableText.Read(book, null, _warnings, ["y", "g"]));
        Assert.Contains("merged cells", Assert.Single(_warnings));
        Assert.Contains("missing: 2 in 'g' (from sheet row 4).", _warnings[0]);
    }

    [Fact]
    public void Codes_stored_as_text_keep_their_spelling() => Assert.Equal(
        "y|<042>|42|<345.10>|345.1", TableText.ReadLevels(WorkbookBytes.File("'y|'042|42|'345.10|345.1")));
}
