using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Tests.Tables;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Levels that look like numbers, or like each other.</summary>
public sealed class CodeTests : IDisposable
{
    private readonly Frames _frames = new();

    /// <summary>A table of y and g, with two rows for each of the cells, which are parted by spaces.</summary>
    internal static string Rows(string cells) =>
        "y,g|" + string.Join('|', cells.Split(' ').Concat(cells.Split(' ')).Select((cell, row) => $"{row},{cell}"));

    [Theory]
    [InlineData("V10 042 0042", "factor(g)", "0042 042 V10", "'0042' and '042'")]
    [InlineData("a 042 b 0042 c", "g", "0042 042 a b c", "'0042' and '042'")]
    [InlineData("345.10 345.1 20", "factor(g)", "20 345.1 345.10", "'345.1' and '345.10'")]
    [InlineData("1E1 10 9", "factor(g)", "9 10 1E1", "'10' and '1E1'")]
    [InlineData("250 250.0 250.00", "factor(g)", "250 250.0 250.00", "'250' and '250.0' and '250.00'")]
    [InlineData("250 250.0 V1", "factor(g)", "250 250.0 V1", "'250' and '250.0'")]
    [InlineData("042 0042 7", "relevel(factor(g), ref='042')", "042 7 0042", "'0042' and '042'")]
    [InlineData("042 0042", "interaction(g, 'a')", "0042.a 042.a", "'0042' and '042'")]
    public void Spellings_of_one_number_stay_apart_with_a_warning(string cells, string term, string levels, string pair)
    {
        Assert.Equal(levels, Levels(_frames.Csv(Rows(cells)), term));
        _frames.AssertWarned("separate levels", "same number", pair);
    }

    [Fact]
    public void A_whole_number_with_and_without_a_fraction_is_one_level_with_a_warning()
    {
        Assert.Equal("9 10", Levels(_frames.Csv(Rows("10 9 9.0")), "factor(g)"));
        _frames.AssertWarned("Read as one level", "'9' and '9.0' in g");
    }

    [Theory]
    [InlineData("123456789012345679 123456789012345678 7", "factor(g)", "7 123456789012345678 123456789012345679")]
    [InlineData("10 02 1.0 0.50 1e+05", "factor(g)", "0.5 1 2 10 100000")]
    [InlineData("10 09 V1", "factor(g)", "09 10 V1")]
    [InlineData("1 1.00 2", "factor(as.numeric(g))", "1 2")]
    [InlineData("01 02 03", "factor(g, levels=c('03', '01', '02'))", "03 01 02")]
    [InlineData("01 02 03", "factor(g, levels=c(3, 1, 2))", "3 1 2")]
    public void Other_levels_need_no_warning(string cells, string term, string levels)
    {
        Assert.Equal(levels, Levels(_frames.Csv(Rows(cells)), term));
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("042 0042 7", "I(g == '042')", "1 0 0")]
    [InlineData("042 0042 7", "I(g == 42)", "1 1 0")]
    [InlineData("01 02 03", "I(g %in% c('01', '03'))", "1 0 1")]
    [InlineData("1.0 3 3.0", "I(g %in% c(1, 2))", "1 0 0")]
    [InlineData("042 0042 7", "g + is.na(g)", "42 42 7")]
    public void Text_is_compared_as_written_and_numbers_as_numbers(string cells, string term, string values) => Assert.Equal(
        values, string.Join(' ', Frames.Matrix(_frames.Load(_frames.Csv(Rows(cells)), "y ~ " + term)).Take(3).Select(row => row[0])));

    [Fact]
    public void A_number_that_misses_its_code_is_named()
    {
        _frames.Load(_frames.Csv(Rows("042 7 V1")), "y ~ I(g %in% c(42, 7))");
        _frames.AssertWarned("no row has", "'42'");
    }

    [Fact]
    public void Workbooks_and_Parquet_files_have_the_same_levels()
    {
        File.WriteAllBytes(_frames.Folder["book"], WorkbookBytes.File("'y 'g|1 '042|2 42|3 '0042"));
        File.WriteAllBytes(
            _frames.Folder["parquet"],
            ParquetBytes.File(
                ParquetBytes.Of<int>("y", ParquetSharp.LogicalType.None(), 1, 2, 3), ParquetBytes.Strings("g", "042", "42", "0042")));
        Assert.All(["book", "parquet"], name => Assert.Equal("0042 042 42", Levels(_frames.Folder[name], "factor(g)")));
    }

    [Theory]
    [InlineData(nameof(UserOption.FoldBy), "123456789012345679 123456789012345678 7", "2 1 0")]
    [InlineData(nameof(UserOption.FoldColumn), "042 0042 7", "2 1 0")]
    [InlineData(nameof(UserOption.Stratify), "345.10 345.1 V1", "1 0 2")]
    [InlineData(nameof(UserOption.FoldBy), "09 10 V1", "1 0 2")]
    public void Codes_steer_the_folds_and_stay_out_of_the_model(string option, string cells, string labels)
    {
        var path = _frames.Csv("y,x,g|" + string.Join('|', cells.Split(' ').Select((cell, row) => $"{row},{row * row},{cell}")));
        var frame = _frames.Load(path, new FrameOptions("y ~ x") { FoldColumn = (Enum.Parse<UserOption>(option), "g") });
        Assert.Equal(labels, string.Join(' ', frame.FoldLabels));
        Assert.Null(frame.Design.Codes);
    }

    [Theory]
    [InlineData("Inc", "Inc.")]
    [InlineData("ＡＢ", "AB")]
    [InlineData("１", "1")]
    [InlineData("東京。", "東京")]
    [InlineData("1–5", "1-5")]
    [InlineData("a\u200Bb", "ab")]
    [InlineData("Aa", "AA")]
    public void Levels_that_look_alike_get_a_warning(string one, string other)
    {
        var path = _frames.Csv(Rows($"{one} {other} z"));
        Assert.Equal(3, Levels(path, "factor(g)").Split(' ').Length);
        _frames.AssertWarned("Kept as separate levels", $"'{one}'", $"'{other}'");
    }

    [Fact]
    public void Fold_labels_that_look_alike_get_a_warning()
    {
        _frames.Load(
            _frames.Csv("y,x,g|1,2,Smith|2,5,smith.|4,3,Lee"), new FrameOptions("y ~ x") { FoldColumn = (UserOption.FoldBy, "g") });
        _frames.AssertWarned("'Smith' and 'smith.' in the fold column g");
    }

    public void Dispose() => _frames.Dispose();

    private string Levels(string path, string term) =>
        string.Join(' ', Assert.IsType<FactorBasis>(Assert.Single(_frames.Load(path, "y ~ " + term).Design.Features).Basis).Levels);
}
