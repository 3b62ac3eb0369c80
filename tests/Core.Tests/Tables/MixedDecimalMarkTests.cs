namespace VgpencrCluster.Core.Tests.Tables;

public sealed class MixedDecimalMarkTests
{
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData("y;x\n1,5;2,075\n2;8.770\n", "'8.770' in column 'x' is read as 8770, but row 1 has decimals", "comma ends")]
    [InlineData("y,x\n1.5,\"-8,770\"\n2,NA\n3,2.075\n", "'-8,770' in column 'x' is read as -8770, but row 3 has decimals", "point ends")]
    public void Thousands_beside_fractions_are_named(string text, string finding, string remedy)
    {
        TableText.Read(text, null, _warnings);
        Assert.Contains(finding, Assert.Single(_warnings));
        Assert.Contains(remedy, _warnings[0]);
    }

    [Fact]
    public void A_second_locale_is_found_far_below_the_rows_that_decide_the_mark()
    {
        TableText.Read($"y\tx\n{string.Concat(Enumerable.Repeat("1\t2.25\n", 400_000))}2\t8,770\n", null, _warnings);
        Assert.Contains("'8,770' in column 'x' is read as 8770", Assert.Single(_warnings));
    }

    [Fact]
    public void A_workbook_is_checked_too()
    {
        TableText.Read(WorkbookBytes.File("'y 'x|1 '2.25|2 '8,770"), null, _warnings);
        Assert.Contains("'8,770' in column 'x' is read as 8770", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("y;x\n1,5;900\n2;8.770\n", null, "y x|1.5 900|2 8770")]
    [InlineData("y;x\n1,5;1.234,5\n2;8.770\n", null, "y x|1.5 1234.5|2 8770")]
    [InlineData("y;x\n1,5;2,075\n2;8.770\n", ',', "y x|1.5 2.075|2 8770")]
    public void Whole_numbers_proven_thousands_and_a_given_mark_leave_no_doubt(string text, char? mark, string expected)
    {
        Assert.Equal(expected, TableText.Read(text, new() { DecimalMark = mark }, _warnings));
        Assert.Empty(_warnings);
    }
}
