using ParquetSharp;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>A number that the user names as missing is a value among measurements, and a spelling among codes.</summary>
public sealed class MissingCodeTests
{
    [Theory]
    [InlineData("99", "y\n099\n99\n99.0\n99.00\nV10\n", "y|<099>|?|?|?|[V10]")]
    [InlineData("099", "y\n099\n99\n0099\nV10\n", "y|?|99|<0099>|[V10]")]
    [InlineData("345.1", "y\n345.1\n345.10\nV10\n", "y|?|<345.10>|[V10]")]
    [InlineData("100", "y\n100\n1E2\nV10\n", "y|?|<1E2>|[V10]")]
    [InlineData("9.5", "y;x\n9,5;1\nV10;1,5\n", "y x|? 1|[V10] 1.5")]
    [InlineData("99", "y\n099\n99\n9.9e1\n7\n", "y|?|?|?|7")]
    public void Only_measurements_match_in_every_spelling(string word, string text, string expected) =>
        Assert.Equal(expected, TableText.Read(text, Missing(word)));

    [Fact]
    public void A_code_survives_where_the_text_beside_it_is_found_late()
    {
        Assert.Equal("y|<099>|[a]", TableText.Read(ParquetBytes.File(ParquetBytes.Strings("y", "099", "a")), Missing("99")));
        Assert.Equal("y|<099>|?|[a]", TableText.Read(WorkbookBytes.File("'y|'099|99|'a"), Missing("99")));
        var late = "y\n" + string.Concat(Enumerable.Repeat("099\n", 1200)) + string.Concat(Enumerable.Repeat("a\n", 1300));
        Assert.StartsWith("y|<099>|", TableText.Read(late, Missing("99")));
    }

    [Fact]
    public void Among_levels_that_are_all_numbers_the_other_spelling_is_pointed_out()
    {
        var warnings = new List<string>();
        Assert.Equal("y|<001>|<099>|?", TableText.Read([.. "y\n001\n099\n99\n"u8], Missing("99"), warnings, holdsLevels: true));
        Assert.Contains("'099' in column 'y' is kept", Assert.Single(warnings));
    }

    [Fact]
    public void A_stored_number_has_no_spelling()
    {
        var file = ParquetBytes.File(ParquetBytes.Of<int>("y", LogicalType.None(), 99, -9, 1));
        Assert.Equal("y|?|?|1", TableText.Read(file, Missing("99.0", "-9.0"), holdsLevels: true));
    }

    private static TableOptions Missing(params string[] words) => new() { MissingWords = words };
}
