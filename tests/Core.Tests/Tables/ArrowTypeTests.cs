using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Files from pandas, pyarrow and polars. The levels that are expected are those in make.py beside them.</summary>
public sealed class ArrowTypeTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly List<Diagnostic> _warnings = [];

    [Theory]
    [InlineData("pandas", "g", "gmid ghigh")]
    [InlineData("pandas", "digits", "digits10 digits2")]
    [InlineData("pandas", "site", "site30 site200")]
    [InlineData("pandas", "log(site)", "log(site)")]
    [InlineData("polars", "g", "gmid ghigh")]
    [InlineData("polars", "free", "freelow freemid")]
    public void A_categorical_is_a_factor_with_the_order_that_it_had(string file, string term, string columns)
    {
        Assert.Equal(columns, Columns(Sample(file), term));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Row_groups_that_list_some_levels_each_give_the_order_of_all()
    {
        Assert.Equal("gmid ghigh", Columns(Sample("some-levels"), "g"));
        Assert.Equal(Code.RowsDropped, Assert.Single(_warnings).Code);
    }

    [Fact]
    public void So_do_parts_also_beside_one_without_an_order()
    {
        File.Copy(Sample("upper"), _scratch["0.part"]);
        File.Copy(Sample("lower"), _scratch["1.part"]);
        _scratch.Write("2.part", "y,g\n1,extra\n2,low\n");
        Assert.Equal("gmid ghigh gextra", Columns(_scratch.Root, "g"));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Parts_that_disagree_on_the_order_are_sorted_with_a_warning()
    {
        File.Copy(Sample("upper"), _scratch["0.parquet"]);
        File.Copy(Sample("reversed"), _scratch["1.parquet"]);
        Assert.Equal("gmid", Columns(_scratch.Root, "g"));
        Assert.Contains("different orders", Assert.Single(_warnings).Words());
    }

    [Theory]
    [InlineData("two-orders", "different orders")]
    [InlineData("no-dictionary", "does not keep the order")]
    [InlineData("int128", "Arrow schema cannot be read")]
    public void An_order_that_is_lost_is_warned_of(string file, string warning)
    {
        Assert.Equal("glow gmid", Columns(Sample(file), "g"));
        Assert.Contains(warning, Assert.Single(_warnings).Words());
    }

    [Theory]
    [InlineData("pandas", "wait", "durations in seconds")]
    [InlineData("polars", "log(wait)", "durations in milliseconds")]
    [InlineData("pandas", "month", "periods")]
    public void A_count_of_time_is_refused_where_it_is_used(string file, string term, string content) =>
        Assert.Contains(content, Assert.Throws<InputException>(() => Columns(Sample(file), term)).Message);

    [Theory]
    [InlineData("b c|a b", "a b c")]
    [InlineData("z a|m a", "m z a")]
    [InlineData("10|9|x", "9 10 x")]
    [InlineData("a b|b c|c a", null)]
    public void Lists_of_levels_merge_into_one_order_or_none(string lists, string? expected)
    {
        var merged = lists.Split('|').Select(list => LevelOrder.Of(list.Split(' '))).Aggregate((all, next) => all.Then(next)).Merge();
        Assert.Equal(expected?.Split(' '), merged);
    }

    public void Dispose() => _scratch.Dispose();

    private static string Sample(string name) => Repository.File($"tests/Faults/parquet-level-order/{name}.parquet");

    private string Columns(string path, string term)
    {
        using var frame = ModelFrame.Load(path, new FrameOptions("y ~ " + term), _warnings.Add);
        return string.Join(' ', frame.Design.Groups.SelectMany(group => group.ColumnNames));
    }
}
