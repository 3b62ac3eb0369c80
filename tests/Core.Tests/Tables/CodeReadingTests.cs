using System.IO.Compression;
using System.Text;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

public sealed class CodeReadingTests
{
    private static readonly string LateText =
        "y\n" + string.Concat(Enumerable.Repeat("042\n0042\n", 600)) + string.Concat(Enumerable.Repeat("V10\n", 1500));

    [Theory]
    [InlineData("y\n42\n042\n\"0042\"\n0\n-7\n0.5\n", "y|42|<042>|<0042>|0|-7|0.5")]
    [InlineData("y\n345.1\n345.10\n1E1\n10\n+10\n10.\nNA\n", "y|345.1|<345.10>|<1E1>|10|<+10>|<10.>|?")]
    [InlineData("y\n999999999999999\n123456789012345678\n", "y|999999999999999|<123456789012345678>")]
    [InlineData("y;x\n1,5;a\n1,50;b\n", "y x|1.5 [a]|<1.50> [b]")]
    public void A_column_of_levels_keeps_each_spelling_that_its_number_would_lose(string text, string expected) =>
        Assert.Equal(expected, TableText.ReadLevels(Encoding.UTF8.GetBytes(text)));

    [Fact]
    public void Only_a_column_with_text_keeps_codes_unasked() =>
        Assert.Equal("y x|<042> 42|[V10] 1.5", TableText.Read("y,x\n042,042\nV10,1.50\n"));

    [Fact]
    public void Codes_are_still_numbers_in_every_chunk()
    {
        var rows = Enumerable.Range(0, 400_000).Select(row => row / 1000).ToList();
        var text = new MemoryStream(Encoding.UTF8.GetBytes("y\n" + string.Concat(rows.Select(row => $"{row:D4}\n"))));
        using var table = TableReader.Read(
            text, "data", new(), warning => Assert.Fail(warning.Words()), ColumnRequest.Everything with { HoldsLevels = _ => true });
        var cells = new double[table.RowCount];
        table.Read(table["y"], 0, cells);
        Assert.Equal(rows.Select(row => (double)row), cells);
        Assert.Equal((400, "0399"), (table["y"].Codes.Count, table.TextAt(table["y"], 399_999)));
    }

    [Fact]
    public void A_file_whose_text_starts_late_is_read_again()
    {
        Assert.StartsWith("y|<042>|<0042>|", TableText.Read(LateText));
        Assert.StartsWith("y|<042>|<0042>|", TableText.Read(Packed(LateText)));
        Assert.Equal("y|<042>|[a]|[b]", TableText.Read(WorkbookBytes.File("'y|'042|'a|'b")));
        Assert.Equal("y|<042>|[a]|[b]", TableText.Read(ParquetBytes.File(ParquetBytes.Strings("y", "042", "a", "b"))));
    }

    [Fact]
    public void A_pipe_whose_text_starts_late_gets_a_warning()
    {
        var warnings = new List<string>();
        using var pipe = new GZipStream(new MemoryStream(Packed(LateText)), CompressionMode.Decompress);
        TableReader.Read(pipe, "data", new(), warning => warnings.Add(warning.Words()), ColumnRequest.Everything).Dispose();
        Assert.Contains("text starts far down in 'y'", Assert.Single(warnings));
    }

    private static byte[] Packed(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }
}
