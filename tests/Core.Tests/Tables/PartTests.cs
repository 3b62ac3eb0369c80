using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

public sealed class PartTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly List<Diagnostic> _warnings = [];

    [Fact]
    public void Folders_become_columns_markers_are_passed_over_and_numbers_in_names_give_the_order()
    {
        Write("t/year=2020/site=New%20York/data_10.csv", "x,y\n3,c\n");
        Write("t/year=2020/site=New%20York/data_2.csv", "y;x\na;1,5\nb;2\n");
        Write("t/year=2021/site=__HIVE_DEFAULT_PARTITION__/data_0.csv", "x,y\n4,a\n");
        Write("t/year=2021/site=NULL/data_0.csv", "x,y\n");
        Array.ForEach(
            ["_SUCCESS", "._SUCCESS.crc", "year=2020/_started_1", "year=2021_$folder$", ".hidden/a.csv"], name => Write("t/" + name, "no"));

        Assert.Equal(["y x year site", "a 1.5 2020 New York", "b 2 2020 New York", "c 3 2020 New York", "a 4 2021 NA"], Read("t/"));
        Assert.Empty(_warnings);
        using var table = TableReader.Read(_scratch["t"], new(), _warnings.Add);
        Assert.Equal("t/year=2020/site=New%20York/data_10.csv, row 1 (line 2)", table.Locate(2));
    }

    [Theory]
    [InlineData("t/k=*/a.csv", "x k", "1 1", "3 2")]
    [InlineData("t/k=1/?.csv", "x", "1", "2")]
    [InlineData("t/**/b*", "x k", "2 1")]
    [InlineData("t/*2", "x k", "3 2")]
    [InlineData("t/**", "x k", "1 1", "2 1", "3 2")]
    public void A_pattern_picks_files_and_has_the_keys_below_its_fixed_start(string pattern, params string[] expected)
    {
        Write("t/k=1/a.csv", "x\n1\n");
        Write("t/k=1/b.csv", "x\n2\n");
        Write("t/k=2/a.csv", "x\n3\n");
        Assert.Equal(expected, Read(pattern));
    }

    [Theory]
    [InlineData("t/b.csv", "x,z\n1,2\n", "t/b.csv has other columns than t/a.csv. It lacks 'y'. It also has 'z'.")]
    [InlineData("t/b.csv", "5,6\n7,8\n", "t/b.csv has other columns than t/a.csv")]
    [InlineData("t/b.csv", "x,y\n1,no\n2,yes\n", "Column 'y' holds numbers in t/a.csv but text in t/b.csv")]
    [InlineData("t/k=1/b.csv", "x,y\n1,2\n", "t/a.csv and t/k=1/b.csv")]
    [InlineData("t/_delta_log/0.json", "{}", "Delta Lake")]
    public void Parts_that_disagree_are_refused_by_name(string name, string text, string message)
    {
        Write("t/a.csv", "x,y\n1,0\n");
        Write(name, text);
        Assert.Contains(message, Assert.Throws<InputException>(() => Read("t")).Message);
    }

    [Theory]
    [InlineData("t/b.csv", "", "t/b.csv is empty")]
    [InlineData("t/b.tsv", "x\ty\n1\t0\n", "count twice")]
    [InlineData("t/_temporary/0/b.csv", "x,y\n1,0\n", "may not have finished")]
    public void Rows_that_may_be_missing_or_doubled_are_warned_of(string name, string text, string message)
    {
        Write("t/c.csv", "x,y\n1,0\n");
        Write(name, text);
        Read("t");
        Assert.Contains(message, Assert.Single(_warnings).Text.ToString());
    }

    [Fact]
    public void A_warning_about_every_part_is_given_once()
    {
        Array.ForEach(["a", "b", "c"], name => Write($"t/{name}.csv", "x,,y\n1,2,3\n"));
        Read("t");
        Assert.Equal("t/a.csv: left out for having no name: column 2. So it is in 2 more parts.", Assert.Single(_warnings).Text.ToString());
    }

    [Fact]
    public void Parquet_parts_are_the_rows_of_each_file_in_turn()
    {
        var sample = Repository.File("tests/Core.Tests/Tables/Samples/groups.parquet");
        Array.ForEach(["t/k=a/0.parquet", "t/k=b/0.parquet"], name => File.Copy(sample, Write(name, ""), overwrite: true));
        var one = Read(sample);
        Assert.Equal([one[0] + " k", .. one[1..].Select(row => row + " a"), .. one[1..].Select(row => row + " b")], Read("t"));
    }

    [Theory]
    [InlineData("", "has no files")]
    [InlineData("none/*.csv", "No file matches")]
    public void Nothing_to_read_is_said(string path, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(path)).Message);

    public void Dispose() => _scratch.Dispose();

    private string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_scratch[name]));
        return _scratch.Write(name, text);
    }

    private string[] Read(string path)
    {
        using var table = TableReader.Read(_scratch[path], new(), _warnings.Add);
        string Text(TableColumn column, int row) => Cell.IsMissing(table.CellAt(column, row)) ? "NA" : table.TextAt(column, row);
        return
        [
            string.Join(' ', table.Columns.Select(column => column.Name)),
            .. Enumerable.Range(0, table.RowCount).Select(row => string.Join(' ', table.Columns.Select(column => Text(column, row)))),
        ];
    }
}
