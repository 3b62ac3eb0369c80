using System.Diagnostics;
using ParquetSharp;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Files in a table's folder whose rows do not count, or would count twice.</summary>
public sealed class StrayPartTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly List<string> _warnings = [];

    public static TheoryData<string, string, string> LakePaths()
    {
        var cases = new TheoryData<string, string, string>();
        (string Log, string Kind)[] logs =
        [
            ("_delta_log/00000000000000000000.json", "Delta Lake"), (".hoodie/hoodie.properties", "Hudi"),
            ("metadata/v2.metadata.json", "Iceberg"), ("metadata/00001-9f3c1d2e-77aa-4c1b-8d0e-0a1b2c3d4e5f.gz.metadata.json", "Iceberg"),
        ];
        foreach (var (log, kind) in logs)
        {
            string[] paths = ["", "t", "t/data", "t/data/k=1", "t/data/k=1/0.parquet", "t/data/*/*.parquet", "**/0.*"];
            Array.ForEach(paths, path => cases.Add(log, kind, path));
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(LakePaths))]
    public void No_piece_of_a_table_with_a_log_is_read(string log, string kind, string path)
    {
        Write("t/" + log, "{}");
        WriteParquet("t/data/k=1/0.parquet");
        Assert.Contains($"{kind} table, whose files include rows that were deleted", Refusal(path));
    }

    [SkippableTheory]
    [InlineData("t/data", "")]
    [InlineData("t/data/0.parquet", "")]
    [InlineData("t/data/0.parquet", "/part.parquet")]
    public void Nor_is_one_through_a_link(string target, string inside)
    {
        Write("t/_delta_log/0.json", "{}");
        WriteParquet("t/data/0.parquet");
        Link("elsewhere" + inside, target, isHard: false);
        Assert.Contains("Delta Lake", Refusal("elsewhere"));
    }

    [Fact]
    public void Workbooks_can_be_parts()
    {
        var sample = Repository.File("tests/Core.Tests/Tables/Samples/plain.xlsx");
        foreach (var year in new[] { "t/year=1", "t/year=2" })
        {
            File.Copy(sample, Path.Combine(Directory.CreateDirectory(_scratch[year]).FullName, "rows.xlsx"));
        }

        using var one = TableReader.Read(sample, new(), _ => { });
        using var both = TableReader.Read(_scratch["t"], new(), _ => { });

        Assert.Equal((2 * one.RowCount, one.Columns.Count + 1), (both.RowCount, both.Columns.Count));
    }

    [Fact]
    public void A_folder_of_other_metadata_and_an_export_as_text_are_no_such_table()
    {
        Write("study/metadata/2020-survey.metadata.json", "{}");
        WriteParquet("study/data/0.parquet");
        Write("t/_delta_log/0.json", "{}");
        Write("t/export.csv", "y\n7\n");
        Assert.Equal([1, 2], Read("study/data"));
        Assert.Equal([7], Read("t/export.csv"));
        Assert.Empty(_warnings);
    }

    [SkippableTheory]
    [InlineData("t/a-link.csv", "t/b.csv", false)]
    [InlineData("t/z-link.csv", "t/b.csv", true)]
    [InlineData("t/latest.txt", "t/b.csv", false)]
    public void A_file_with_two_names_is_read_once(string link, string target, bool isHard)
    {
        Write("t/a.csv", "y\n1\n");
        Write("t/b.csv", "y\n2\n");
        Link(link, target, isHard);
        Assert.Equal([1, 2], Read("t"));
        Assert.Contains($"read once: {link} is t/b.csv", Assert.Single(_warnings));
    }

    [SkippableFact]
    public void So_is_a_folder_unless_its_link_gives_it_another_key()
    {
        Write("t/year=2020/0.csv", "y\n1\n");
        Write("t/year=2021/0.csv", "y\n2\n");
        Link("t/latest", "t/year=2021", isHard: false);
        Assert.Equal([1, 2], Read("t"));
        Link("t/year=latest", "t/year=2021", isHard: false);
        Assert.Contains("t/year=latest/0.csv and t/year=2021/0.csv are one file", Refusal("t"));
    }

    [SkippableFact]
    public void Links_to_files_elsewhere_are_ordinary_parts()
    {
        Link("t/0.csv", Write("store/a", "y\n1\n"), isHard: false);
        Link("t/1.csv", Write("store/b", "y\n1\n"), isHard: false);
        Assert.Equal([1, 1], Read("t"));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void A_copy_of_a_part_is_read_with_a_warning()
    {
        Array.ForEach(["t/0.csv", "t/0 (copy).csv"], name => Write(name, "y\n" + string.Join('\n', Enumerable.Range(0, 10))));
        Assert.Equal(20, Read("t").Length);
        Assert.Contains("t/0.csv has the same bytes as t/0 (copy).csv", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("README")]
    [InlineData("Readme.txt")]
    [InlineData("LICENSE")]
    [InlineData("codebook.pdf")]
    [InlineData("k=1/0.csv.md5")]
    [InlineData("k=1/~$0.xlsx")]
    public void A_file_that_holds_no_rows_is_passed_over(string name)
    {
        Write("t/k=1/0.csv", "y\n1\n");
        Write("t/" + name, "About the data\n");
        Assert.Equal([1], Read("t"));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void One_that_might_is_named_and_is_read_if_there_is_no_other()
    {
        Write("t/0.csv", "y\n1\n");
        Write("t/more.log", "y\n2\n");
        Assert.Equal([1], Read("t"));
        Assert.Contains("t/more.log", Assert.Single(_warnings));
        Assert.Equal([2], Read("t/*.log"));
    }

    [Fact]
    public void A_stray_file_that_comes_first_is_named()
    {
        Write("t/codebook.csv", "name,meaning\nx,age\n");
        Write("t/part-0.csv", "y,x\n1,2\n");
        Assert.Contains("t/codebook.csv has other columns than t/part-0.csv", Refusal("t"));
    }

    [Theory]
    [InlineData("", 12, "")]
    [InlineData("", 3_000_000, "")]
    [InlineData("y\n1\n2.", 40, "")]
    [InlineData("y\n1\n", 4096, "5\n6\n")]
    [InlineData("", 512, "y\n6\n")]
    public void Zero_bytes_in_place_of_rows_are_refused(string before, int zeros, string after)
    {
        Write("t/0.csv", "y\n1\n");
        Write("t/1.csv", before + new string('\0', zeros) + after);
        Assert.Contains("t/1.csv is damaged", Refusal("t"));
    }

    [Fact]
    public void So_are_those_far_down_in_a_file()
    {
        var rows = string.Concat(Enumerable.Repeat("1234567\n", 400_000));
        Write("data.csv", "y\n" + rows + new string('\0', 512) + rows);
        Assert.Contains("data.csv is damaged", Refusal("data.csv"));
    }

    public void Dispose() => _scratch.Dispose();

    private string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_scratch[name]));
        return _scratch.Write(name, text);
    }

    private void WriteParquet(string name) =>
        File.WriteAllBytes(Write(name, ""), ParquetBytes.File(ParquetBytes.Of<double>("y", LogicalType.None(), 1, 2)));

    private void Link(string link, string target, bool isHard)
    {
        Skip.If(isHard ? !OperatingSystem.IsLinux() : OperatingSystem.IsWindows(), "This system cannot make or tell such a link.");
        Directory.CreateDirectory(Path.GetDirectoryName(_scratch[link]));
        using var ln = Process.Start("ln", [isHard ? "-L" : "-s", _scratch[target], _scratch[link]]);
        ln.WaitForExit();
        Assert.Equal(0, ln.ExitCode);
    }

    private string Refusal(string path) => Assert.Throws<InputException>(() => Read(path)).Message;

    private double[] Read(string path)
    {
        var request = new ColumnRequest(["y"], names => names.Contains("y") ? ["y"] : throw new InputException("No y."));
        using var table = TableReader.Read(_scratch[path], new(), warning => _warnings.Add(warning.Words()), request);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => table.CellAt(table["y"], row))];
    }
}
