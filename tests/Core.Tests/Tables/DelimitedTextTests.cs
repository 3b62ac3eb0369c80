using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

public sealed class DelimitedTextTests
{
    private const string Clean = "y,x,city\n1.5,1234.5,Köln\n-2,3,New York\n";
    private const string Expected = "y x city|1.5 1234.5 [Köln]|-2 3 [New York]";

    [Theory]
    [InlineData(Clean)]
    [InlineData("\uFEFFy,x,city\r\n1.5,1234.5,Köln\r\n-2,3,New York")]
    [InlineData("y,x,city\r1.5,1234.5,Ko\u0308ln\r-2,3,New York\r")]
    [InlineData("y;x;city\n1,5;1234,5;Köln\n-2;3;New York\n")]
    [InlineData("y;x;city\n1,5;1.234,5;Köln\n−2;3;New York\n")]
    [InlineData("y;x;city\n1.5;1'234.5;Köln\n-2;3;New York\n")]
    [InlineData("y\tx\tcity\n1,5\t1\u00A0234,5\tKöln\n-2\t3\tNew York\n")]
    [InlineData("y|x|city\n1.5|1234.5|Köln\n-2|3|New York\n")]
    [InlineData("y,x,city\n\"1,5\",\"1234,5\",Köln\n-2,3,New York\n")]
    [InlineData("y,x,city\n15e-1,\"1,234.5\",Köln\n-2.,+3.0,New York\n")]
    [InlineData("sep=:\ny:x:city\n1.5:1234.5:Köln\n-2:3:New York\n")]
    [InlineData("Results, first wave\n\nExported,today\ny,x,city\n1.5,1234.5,Köln\n-2,3,New York\n")]
    [InlineData("Results,,\n,,\nOutcome,Size,Place\ny,x,city\n1.5,1234.5,Köln\n-2,3,New York\n,,\n,,\n")]
    [InlineData("\n\ny,x,city\n\n1.5,1234.5,Köln\n   \n-2,3,New York\n\n\n")]
    [InlineData(" y , x ,\"city \"\n 1.5 ,\t1234.5, \"Köln\" \n-2,\"3\",\u00A0New York\0\n")]
    [InlineData("y,x,city,\n1.5,1234.5,Köln,\n-2,3,New York,\n")]
    [InlineData("y,x,city\n1.5,1234.5,Köln,\n-2,3,New York,\n")]
    [InlineData("\"\",\"y\",\"x\",\"city\"\n\"1\",1.5,1234.5,\"Köln\"\n\"2\",-2,3,\"New York\"\n")]
    [InlineData("Unnamed: 0,y,x,city\n0,1.5,1234.5,Köln\n1,-2,3,New York\n")]
    [InlineData("  y       x city\n1.5  1234.5 Köln  \n -2       3 \"New York\"\n")]
    [InlineData("```csv\n" + Clean + "```\n")]
    public void Each_way_of_saving_gives_the_clean_table(string text) => Assert.Equal(Expected, TableText.Read(text));

    [Theory]
    [InlineData("y,x\n1,\n2,NA\n3,NaN\n4,.\n5,#N/A\n6,NULL\n7,n/a\n8,\"\"\n", "y x|1 ?|2 ?|3 ?|4 ?|5 ?|6 ?|7 ?|8 ?")]
    [InlineData("y,x\n1,true\n2,False\n", "y x|1 [TRUE]|2 [FALSE]")]
    [InlineData("y,x\n1,2\n,\n3,4\n", "y x|1 2|? ?|3 4")]
    [InlineData("y\n1\n\n3\n\n", "y|1|?|3")]
    [InlineData("y\n1,5\n2,25\n", "y|1.5|2.25")]
    [InlineData("y,x\n1,5\" pipe\n2,3\" pipe\n", "y x|1 [5\" pipe]|2 [3\" pipe]")]
    [InlineData("y,x\n1,\"a,\r\n\"\"b\"\"\"\n2,c\n", "y x|1 [a,\n\"b\"]|2 [c]")]
    [InlineData("y,x\n1,1.2.3\n2,1e\n3,0x10\n4,12 34\n5,-\n6,1-2\n7,--1\n",
        "y x|1 [1.2.3]|2 [1e]|3 [0x10]|4 [12 34]|5 [-]|6 [1-2]|7 [--1]")]
    [InlineData("y;size, cm;a, b, c\n1;2;3\n", "y size, cm a, b, c|1 2 3")]
    [InlineData("y,400,410\n1,2,3\n", "y 400 410|1 2 3")]
    public void Cells_are_read_as_meant(string text, string expected) => Assert.Equal(expected, TableText.Read(text));

    [Theory]
    [InlineData("", "empty")]
    [InlineData("y,x\n1,2\n3\n4,5\n", "line 3 has 1 cell")]
    [InlineData("y,x\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells")]
    [InlineData("y,x\n1,\"a\nb\"\n2,\"c\n3,d\n", "line 4: a quote")]
    [InlineData("y,x\n1,\"a\n2,\"b\"\n", "line 2: a quote")]
    [InlineData("y;x\n1;1.234\n2;999\n", "--decimal")]
    [InlineData("\u0001\u0002RDX3", "known format")]
    public void A_doubtful_file_is_refused(string text, string words) => Frames.AssertRefused(() => TableText.Read(text), words);

    [Fact]
    public void Options_settle_what_the_file_leaves_open()
    {
        Assert.Equal("y x|1 1234", TableText.Read("y;x\n1;1.234\n", new() { DecimalMark = ',' }));
        Assert.Equal("y x|1 1.234", TableText.Read("y;x\n1;1.234\n", new() { DecimalMark = '.' }));
        Assert.Equal("y x|1 2", TableText.Read("y~z\ny~x\n1~2\n", new() { Separator = '~', Skip = 1 }));
        Assert.Equal("y x|? ?|1 ?", TableText.Read("y,x\n-999.0,<LOD\n1,-999\n", new() { MissingWords = ["<LOD", "-999"] }));
        var cyrillic = TextDecoding.Find("cp1251")!;
        Assert.Equal("y x|1 [Омск]", TableText.Read(cyrillic.GetBytes("y,x\n1,Омск\n"), new() { Encoding = cyrillic }));
        Frames.AssertRefused(
            () => TableText.Read(cyrillic.GetBytes("y,x\n1,Омск\n"), new() { Encoding = Encoding.UTF8 }), "not valid utf-8");
    }

    [Fact]
    public void Row_names_from_write_table_are_left_out_aloud()
    {
        var warnings = new List<string>();
        Assert.Equal(Expected,
            TableText.Read("\"y\" \"x\" \"city\"\n\"1\" 1.5 1234.5 \"Köln\"\n\"2\" -2 3 \"New York\"\n", null, warnings));
        Assert.Contains("row names", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Unicode_encodings_are_recognised(string name, bool hasMark) =>
        Assert.Equal(Expected, TableText.Read(Encoding.GetEncoding(name).GetBytes((hasMark ? "\uFEFF" : "") + Clean)));

    [Fact]
    public void A_western_code_page_is_assumed_aloud()
    {
        var warnings = new List<string>();
        Assert.Equal(Expected, TableText.Read(Encoding.Latin1.GetBytes(Clean), null, warnings));
        Assert.Contains("--encoding", Assert.Single(warnings));
    }

    [Fact]
    public void Gzip_is_unpacked_and_a_broken_download_is_refused()
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Clean));
        }

        Assert.Equal(Expected, TableText.Read(packed.ToArray()));
        Frames.AssertRefused(() => TableText.Read(packed.ToArray()[..^12]), "incomplete");
    }

    [Fact]
    public void An_overlong_cell_is_refused() =>
        Frames.AssertRefused(() => TableText.Read("y,x\n1," + new string('a', 100_001)), "100,001 characters", "column 'x'");

    [Fact]
    public void Chunks_never_cut_a_record_and_lines_stay_counted()
    {
        const int Rows = 120_000;
        string[] written = ["\"a,\r\n\"\"b\"\"\"", "5\" pipe", " \"\n\nc\""], read = ["a,\n\"b\"", "5\" pipe", "c"];
        var text = "y,x\r\n" + string.Concat(Enumerable.Range(1, Rows).Select(row => $"{row}.0000001,{written[row % 3]}\r\n"));
        Assert.True("y x" + string.Concat(
            Enumerable.Range(1, Rows).Select(row => $"|{row}.0000001 [{read[row % 3]}]")) == TableText.Read(text));
        Frames.AssertRefused(() => TableText.Read(text + "1\r\n"), $"line {(2 * Rows) + 2} has 1 cell");
    }

    [Fact]
    public void Numbers_are_written_and_read_as_the_runtime_does()
    {
        var decimals = Gen.Select(Gen.Long[-999_999_999_999_999, 999_999_999_999_999], Gen.Int[0, 15], Gen.Int[0, 15])
            .Select((digits, dropped, places) => Math.Truncate(digits / Math.Pow(10, dropped)) / Math.Pow(10, places));
        var numbers = Gen.OneOf(Gen.Double, decimals).Where(number => double.IsFinite(number) && number != 0)
            .Cases(20_000).ToList();
        var text = new StringWriter();
        var csv = new CsvOutput(text).Header("y");
        numbers.ForEach(number => csv.Number(number).EndRow());
        var expected = numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)).Prepend("y").ToList();
        Assert.Equal(expected, text.ToString().Split('\n')[..^1]);
        Assert.Equal(expected, TableText.Read(text.ToString()).Split('|'));
    }

    [Fact]
    public void Written_text_stays_text()
    {
        var text = new StringWriter();
        new CsvOutput(text).Header("=1+1", "+x", "-x", "@x", " =y", "a,\"b\"", "<script>").Number(-1L)
            .Number(-0.0).Empty().Number(double.NaN).EndRow();
        Assert.Equal("'=1+1,'+x,'-x,'@x,' =y,\"a,\"\"b\"\"\",<script>\n-1,0,,NA\n", text.ToString());
    }

    [Fact]
    public void Any_table_survives_any_dialect()
    {
        var cells = SeededCases.Among(("7", "7"), ("-0.25", "-0.25"), ("", "?"), ("a b", "[a b]"),
            ("a;b,c", "[a;b,c]"), ("x\ny", "[x\ny]"), ("\"", "[\"]"));
        var tables = Gen.Int[2, 5].SelectMany(width => cells.Array[width - 1].Array[1, 6]);
        var dialects = Gen.Select(
            SeededCases.Among(',', ';', '\t'), SeededCases.Among('.', ','), SeededCases.Among("\n", "\r\n", "\r"), Gen.Bool);
        foreach (var (rows, (separator, mark, lineEnd, hasTitle)) in Gen.Select(tables, dialects).Cases(1000))
        {
            string Quoted(string cell) => cell.AsSpan().ContainsAny(separator, '"', '\n')
                ? $"\"{cell.Replace("\"", "\"\"")}\""
                : cell;
            var names = rows[0].Select((_, column) => $"x{column}").Prepend("y").ToList();
            var lines = rows.Select(row => row.Select(cell => Quoted(cell.Item1.Replace('.', mark))).Prepend("1")).Prepend(names);
            var text = (hasTitle ? "My data" + lineEnd : "") + string.Join(
                lineEnd, lines.Select(line => string.Join(separator, line)));
            var expected = rows.Select(row => row.Select(cell => cell.Item2).Prepend("1")).Prepend(names);
            Assert.Equal(string.Join('|', expected.Select(line => string.Join(' ', line))), TableText.Read(text));
        }
    }

    [Fact]
    public void Any_text_gives_a_table_or_a_refusal()
    {
        var pieces = SeededCases.Among(
            "y", "a", "1", "2.5", "-", ",", ",", ";", "\t", " ", "\"", "\n", "\n", "\r", "\0", "é", "sep=", "```", ".", "e", "'");
        var outcomes = pieces.Array[0, 30].Cases(5000)
            .Select(text => Record.Exception(() => TableText.Read(string.Concat(text), null, []))).ToList();
        Assert.All(outcomes.OfType<Exception>(), fault => Assert.True(fault is InputException, fault.ToString()));
        Assert.InRange(outcomes.Count(fault => fault is null), 500, 4999);
    }
}
