using CsCheck;
using VgpencrCluster.Core.Tests.Formulas;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>The Parquet samples were written by DuckDB and the workbooks by ExcelJS, from the rows of clean.csv.</summary>
public sealed class BinaryFormatTests
{
    private static readonly string[] Columns = ["y", "age", "income", "city", "smoker", "visit"];

    [Theory]
    [InlineData("plain.xlsx")]
    [InlineData("report.xlsx")]
    [InlineData("snappy.parquet")]
    [InlineData("typed.parquet")]
    public void Each_format_gives_the_clean_table(string name) =>
        Assert.Equal(TableText.Read(Sample("clean.csv")), TableText.Read(Sample(name), null, [], Columns));

    [Fact]
    public void Row_groups_follow_each_other_and_nulls_keep_their_places() => Assert.Equal(
        Enumerable.Range(0, 5000).Select(row => $"{row} {row % 7} {(row % 5 == 0 ? "?" : $"[k{row % 3}]")}").Prepend("y x g"),
        TableText.Read(Sample("groups.parquet")).Split('|'));

    [Fact]
    public void Parquet_lists_are_refused_and_numbers_stored_as_text_are_mentioned()
    {
        Frames.AssertRefused(() => TableText.Read(Sample("typed.parquet")), "column 'tags'");
        var warnings = new List<string>();
        Assert.Equal("code|34|41|?|55|62|47", TableText.Read(Sample("typed.parquet"), null, warnings, ["code"]));
        Assert.Contains("'code'", Assert.Single(warnings));
    }

    [Fact]
    public void A_second_sheet_that_fits_is_mentioned_and_can_be_chosen()
    {
        var warnings = new List<string>();
        TableText.Read(Sample("report.xlsx"), null, warnings);
        Assert.Contains("reading sheet 'Data'. Give --sheet to read another: 'Faulty'", Assert.Single(warnings));
        Assert.All(["faulty", "3"], sheet =>
            Assert.Equal("y x|1 2|2 ?|3 5", TableText.Read(Sample("report.xlsx"), new() { Sheet = sheet })));
        Frames.AssertRefused(() => TableText.Read(Sample("report.xlsx"), new() { Sheet = "Other" }), "'Read me', 'Data'");
        Frames.AssertRefused(() => TableText.Read(Sample("report.xlsx"), new() { Sheet = "Blank" }), "empty");
    }

    [Theory]
    [InlineData("plain.xlsx", "workbook")]
    [InlineData("snappy.parquet", "Parquet")]
    public void A_file_that_breaks_off_is_refused(string name, string format)
    {
        var bytes = Sample(name);
        Assert.All(Gen.Int[8, bytes.Length - 1].Cases(20), length =>
            Frames.AssertRefused(() => TableText.Read(bytes[..length]), format));
    }

    private static byte[] Sample(string name) => File.ReadAllBytes(Repository.File("tests/Core.Tests/Tables/Samples/" + name));
}
