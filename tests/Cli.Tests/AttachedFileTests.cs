using System.IO.Compression;
using static System.FormattableString;

namespace VgpencrCluster.Cli.Tests;

/// <summary>
/// PLINK 1.9 simulated the files people.*, and wrote their counts of A1 to people.raw. R's writeMM and write.csv wrote general.*.
/// </summary>
public sealed class AttachedFileTests : IDisposable
{
    private const string Banner = "%%MatrixMarket matrix coordinate real general\n";

    private static readonly string Samples = Repository.File("tests/Cli.Tests/Samples");
    private static readonly string[][] Raw = [.. File.ReadLines($"{Samples}/people.raw").Skip(1).Select(line => line.Split(' '))];
    private static readonly string[] Variants = [.. File.ReadLines($"{Samples}/people.bim").Select(line => line.Split('\t')[1])];

    /// <summary>Not all people, and not in the order of the .fam.</summary>
    private static readonly string[][] People = [.. Raw.Where((_, row) => row % 7 != 3).OrderBy(fields => fields[5])];

    private readonly ScratchFolder _scratch = new();

    public AttachedFileTests()
    {
        Array.ForEach(["bed", "bim", "fam"], end => File.Copy($"{Samples}/people.{end}", $"{Prefix}.{end}"));
        _scratch.Write("data.csv", Table("FID,IID,y,sex,w", person => $"{Own(person)}"));
    }

    private string Prefix => _scratch["people"];

    private string Data => _scratch["data.csv"];

    [Theory]
    [InlineData("screened", false)]
    [InlineData("screened", true)]
    [InlineData("full", false)]
    [InlineData("full", true)]
    public void Packed_sparse_and_dense_forms_give_the_same_results_and_predictions(string posterior, bool genesOverlap)
    {
        var counts = Counts();
        var dense = _scratch.Write("dense.csv", Table(
            "FID,IID,y,sex,w," + string.Join(',', Variants),
            person => $"{Own(person)},{string.Join(',', counts.Select(column => Invariant($"{column[person]:R}")))}"));
        var entries = counts.SelectMany((column, at) => column.Index().Where(cell => cell.Item != 0)
            .Select(cell => Invariant($"{cell.Index + 1} {at + 1} {cell.Item:R}"))).Reverse().ToList();
        string[] sparse =
        [
            "--matrix", _scratch.Write("x.mtx", $"{Banner}{People.Length} {Variants.Length} {entries.Count}\n{string.Join('\n', entries)}"),
            "--matrix-names", _scratch.Write("x.txt", string.Join("\r\n", Variants)),
        ];
        var genes = _scratch.Write("genes.csv", "column,group\n"
            + string.Concat(Variants.Select((name, at) => $"{name},g{at / 3}\n{name},g{(genesOverlap ? at + 1 : at) / 3}\n")));
        Outcome Cv(string name, string data, params string[] options) => Outcome.Of(_scratch[name],
        [
            "cv", data, "--formula", "y ~ keep(sex) + cols('null*', 'causal*') + causal_0:sex", "--groups", genes, "--weights", "w",
            "--posterior", posterior, "--path-tol", "1e-11", .. options,
        ]);
        double[] Predict(Outcome outcome, string[] options) =>
        [
            .. Tool.Vgpencr(["predict", Path.Combine(outcome.Folder, "model.json"), Data, .. options]).Succeeded().Output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(Outcome.Parse),
        ];

        var expected = Cv("dense", dense);

        Assert.Contains("g12", expected.Text("summary.json"));
        foreach (var options in new[] { sparse, ["--genotypes", Prefix] })
        {
            var actual = Cv(options[0], Data, options);
            Close.Relative(expected.Numbers("cv_curve.csv", "error"), actual.Numbers("cv_curve.csv", "error"), 1e-8);
            Close.Absolute(expected.Numbers("coefficients.csv", "coefficient"), actual.Numbers("coefficients.csv", "coefficient"), 1e-8);
            Close.Absolute(expected.Predict(dense), Predict(actual, options), 1e-8);
        }
    }

    [Fact]
    public void The_dot_takes_every_variant_and_no_id() => Assert.Equal(
        ["sex", "w", .. Variants],
        Tool.Vgpencr("design", Data, "--formula", "y ~ .", "--genotypes", Prefix + ".bed").Succeeded().Output.Split('\n')[0].Split(','));

    [Fact]
    public void Predict_follows_swapped_alleles_and_refuses_others()
    {
        var model = Outcome.Of(_scratch["out"], "cv", Data, "--formula", "y ~ . - w", "--genotypes", Prefix).Folder + "/model.json";
        ToolRun Predict() => Tool.Vgpencr("predict", model, Data, "--genotypes", Prefix);
        var (expected, bim) = (Predict().Succeeded().Output, File.ReadAllLines(Prefix + ".bim"));

        static int Swapped(int code) => code is 0 or 3 ? 3 - code : code;
        File.WriteAllLines(Prefix + ".bim", bim.Select(line => line[..^3] + $"{line[^1]}\t{line[^3]}"));
        File.WriteAllBytes(Prefix + ".bed", [.. File.ReadAllBytes(Prefix + ".bed").Select((four, at) =>
            at < 3 ? four : (byte)Enumerable.Range(0, 4).Sum(place => Swapped((four >> (2 * place)) & 3) << (2 * place)))]);
        Assert.Equal(expected, Predict().Succeeded().Output);

        File.WriteAllLines(Prefix + ".bim", bim.Select(line => line[..^3] + "A\tT"));
        Predict().Refused("people.bim", "'A', 'T'", "strand");
    }

    [Theory]
    [InlineData("truncated", "people.bed", "truncated")]
    [InlineData("magic", "people.bed", "magic number")]
    [InlineData("by person", "people.bed", "person by person")]
    [InlineData("short fam", "people.bed", "another set of files")]
    [InlineData("no bim", "no file", "people.bim")]
    [InlineData("twice", "'null_1' is twice in people.bim")]
    [InlineData("stranger", "row 2 (line 3)", "'nobody' is not in", "1 of 2 rows")]
    [InlineData("no ids", "--genotypes", "no column 'IID'")]
    public void Faulty_genotypes_get_one_message(string fault, params string[] words)
    {
        var bed = File.ReadAllBytes(Prefix + ".bed");
        File.WriteAllBytes(Prefix + ".bed", fault switch
        {
            "truncated" => bed[..^1],
            "magic" => [1, .. bed[1..]],
            "by person" => [.. bed[..2], 0, .. bed[3..]],
            _ => bed,
        });
        File.WriteAllLines(Prefix + ".fam", File.ReadAllLines(Prefix + ".fam").Skip(fault == "short fam" ? 4 : 0));
        File.WriteAllText(Prefix + ".bim",
            File.ReadAllText(Prefix + ".bim").Replace("null_2\t", fault == "twice" ? "null_1\t" : "null_2\t"));
        File.Move(Prefix + ".bim", Prefix + (fault == "no bim" ? ".map" : ".bim"));
        var data = _scratch.Write("two.csv", fault == "no ids" ? "y\n1\n2\n" : "IID,y\nper9,1\nnobody,2\n");

        Tool.Vgpencr("design", data, "--formula", "y ~ .", "--genotypes", Prefix).Refused(words);
    }

    [Fact]
    public void A_matrix_from_R_reads_as_R_has_it_also_packed_and_with_a_row_dropped()
    {
        using (var packed = new GZipStream(File.Create(_scratch["x.mtx.gz"]), CompressionMode.Compress))
        {
            packed.Write(File.ReadAllBytes($"{Samples}/general.mtx"));
        }

        var design = Design("y\n1\nNA\n3\n4\n5\n6\n", _scratch["x.mtx.gz"]).Succeeded().Output;

        Assert.Equal(File.ReadAllLines($"{Samples}/general.csv").Where((_, line) => line != 2).Select(line => line.Replace("\"", "")),
            Lines(design));
    }

    [Theory]
    [InlineData("coordinate pattern general\n% a comment\n\n2 2 2\n1 2\n2 1", "0,1", "1,0")]
    [InlineData("coordinate integer symmetric\n2 2 2\n1 1 5\n2 1 7", "5,7", "7,0")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 7", "0,-7", "7,0")]
    [InlineData("coordinate real general\n2 2 3\n1 1 1e0\n2\t2\t4\n1 1 2", "3,0", "0,4")]
    [InlineData("array real general\n2 2\n1\n2\n3\n4", "1,3", "2,4")]
    public void Each_kind_of_matrix_is_read(string text, params string[] rows) =>
        Assert.Equal(rows, Lines(Design("y\n1\n2\n", _scratch.Write("x.mtx", "%%MatrixMarket matrix " + text)).Succeeded().Output)[1..]);

    [Theory]
    [InlineData(Banner + "3 2 1\n1 1 1", "x.mtx has 3 rows", "has 2 rows", "Transpose")]
    [InlineData(Banner + "2 2 2\n1 1 1", "announces 2 entries", "truncated")]
    [InlineData(Banner + "2 2 1\n1 1 1\n2 2 1", "announces 1 entries", "more")]
    [InlineData(Banner + "2 2 1\n0 1 1", "line 3", "row is 0")]
    [InlineData(Banner + "2 2 1\n1 1 nan", "line 3", "finite")]
    [InlineData("%%MatrixMarket matrix coordinate complex general\n2 2 0", "complex")]
    [InlineData("a,b\n1,2", "not a Matrix Market file")]
    public void A_faulty_matrix_gets_one_message(string text, params string[] words) =>
        Design("y\n1\n2\n", _scratch.Write("x.mtx", text)).Refused(words);

    public void Dispose() => _scratch.Dispose();

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>One person lacks a response, so that a row is dropped.</summary>
    private static string Own(int person) =>
        $"{People[person][0]},{People[person][1]},{(person == 5 ? "NA" : People[person][5])},{People[person][4]},{1 + (person % 3)}";

    private static string Table(string header, Func<int, string> row) =>
        string.Join('\n', People.Select((_, at) => row(at)).Prepend(header));

    /// <summary>For each variant, with the mean for a missing call.</summary>
    private static double[][] Counts() => [.. Variants.Select((_, variant) =>
    {
        var calls = Array.ConvertAll(People, fields => fields[6 + variant]);
        var mean = calls.Where(call => call != "NA").Average(Outcome.Parse);
        return Array.ConvertAll(calls, call => call == "NA" ? mean : Outcome.Parse(call));
    })];

    private ToolRun Design(string table, string matrix) =>
        Tool.Vgpencr("design", _scratch.Write("y.csv", table), "--formula", "y ~ .", "--matrix", matrix);
}
