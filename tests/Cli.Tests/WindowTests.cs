namespace VgpencrCluster.Cli.Tests;

/// <summary>Groups by windows of the 39 variants of people.bim, whose places these tests rewrite.</summary>
public sealed class WindowTests : IDisposable
{
    private static readonly string Samples = Repository.File("tests/Cli.Tests/Samples");
    private static readonly string[][] Variants = [.. File.ReadLines($"{Samples}/people.bim").Select(line => line.Split('\t'))];

    private readonly ScratchFolder _scratch = new();

    public WindowTests()
    {
        Array.ForEach(["bed", "fam"], end => File.Copy($"{Samples}/people.{end}", _scratch[$"people.{end}"]));
        var people = File.ReadLines($"{Samples}/people.fam").Select(line => line.Split(' '));
        _scratch.Write("data.csv", string.Join('\n', people.Select(each => $"{each[1]},{each[5]},{each[4]}").Prepend("IID,y,sex")));
        Place(at => at < 25 ? $"1 {250 * (at + 1)}" : $"X {1000 + (250 * at)}");
    }

    private string[] Fit =>
    [
        "fit", _scratch["data.csv"], "--formula", "y ~ . - null_1 + keep(null_5) + null_9:sex", "--genotypes", _scratch["people"],
        "--lambda", "0.01", "--lambdas", "5",
    ];

    [Theory]
    [InlineData("2kb", "1:1-2000", 8, "1:2001-4000", 8, "1:4001-6000", 8, "1:6001-8000", 1,
        "X:6001-8000", 4, "X:8001-10000", 8, "X:10001-12000", 2)]
    [InlineData("20", "1:null_0..null_19", 20, "1:null_20..null_24", 5, "X:null_25..causal_2", 14)]
    public void Windows_give_the_results_of_their_map(string size, params object[] windows)
    {
        var groups = windows.Chunk(2).SelectMany(window => Enumerable.Repeat(window[0], (int)window[1]));
        var map = _scratch.Write("map.csv", "column,group\n" + string.Concat(Variants.Zip(groups, (line, name) => $"{line[1]},{name}\n")));

        var byWindow = Outcome.Of(_scratch["a"], [.. Fit, "--window", size]);
        var byMap = Outcome.Of(_scratch["b"], [.. Fit, "--groups", map]);

        Assert.All(["selection.csv", "coefficients.csv", "model.json"], file => Assert.Equal(byMap.Text(file), byWindow.Text(file)));
    }

    [Fact]
    public void A_job_is_known_by_its_windows_in_whatever_unit_and_wherever_they_are_given()
    {
        Outcome.Of(_scratch["out"], [.. Fit, "--window", "2kb"]);
        var again = Outcome.Of(_scratch["out"], [.. Fit, "--job", _scratch.Write("job.toml", "window = \"0.002Mb\"")]);

        Assert.All(again.Column("timings.csv", "resumed"), resumed => Assert.Equal("true", resumed));
        Tool.Vgpencr([.. Fit, "--job", _scratch.Write("job.toml", "window = 2000"), "--out", _scratch["out"]])
            .Refused("--window was '2000bp' and is now '2000'");
    }

    [Theory]
    [InlineData("1 100", "5", "'null_3' (chromosome 1, position 100) follows 'null_2'", "make-bed")]
    [InlineData("2 1000", "5", "'null_4' (chromosome 1, position 1250) follows 'null_3' (chromosome 2")]
    [InlineData("1 0", "1kb", "people.bim has none for 'null_3'", "number of variants")]
    [InlineData("0 1000", "1kb", "people.bim has none for 'null_3' (chromosome 0")]
    [InlineData("1 NA", "5", "the position of 'null_3' is 'NA'")]
    [InlineData("1 1000", "2.5", "--window must be a length")]
    [InlineData("1 1000", "0kb", "--window must be a length")]
    public void A_faulty_place_or_size_gets_one_message(string place, string size, params string[] words)
    {
        Place(at => at == 3 ? place : $"1 {250 * (at + 1)}");
        Tool.Vgpencr(["design", .. Fit[1..6], "--window", size]).Refused(words);
    }

    [Fact]
    public void Windows_that_end_in_variants_without_an_id_stay_apart()
    {
        File.WriteAllLines(_scratch["people.bim"], Variants.Select((line, at) => $"1 {(at % 3 == 1 ? line[1] : ".")} 0 0 A G"));
        var outcome = Outcome.Of(_scratch["out"], [.. Fit[..3], "y ~ cols('*_*')", .. Fit[4..], "--window", "3"]);

        Assert.Equal(Enumerable.Repeat(1.0, 13), outcome.Numbers("selection.csv", "size"));
    }

    [Fact]
    public void Windows_need_genotypes_and_no_map()
    {
        Tool.Vgpencr(["design", .. Fit[1..4], "--window", "5"]).Refused("--window needs --genotypes");
        Tool.Vgpencr(["design", .. Fit[1..6], "--window", "5", "--groups", "map.csv"]).Refused("--groups and --window exclude each other");
    }

    public void Dispose() => _scratch.Dispose();

    private void Place(Func<int, string> chromosomeAndPosition) => File.WriteAllLines(
        _scratch["people.bim"],
        Variants.Select((line, at) => $"{chromosomeAndPosition(at).Replace(" ", $" {line[1]} 0 ")} {line[4]} {line[5]}"));
}
