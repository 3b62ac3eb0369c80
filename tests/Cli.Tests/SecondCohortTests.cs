using System.Text.Json;

namespace VgpencrCluster.Cli.Tests;

/// <summary>PLINK 1.9 and PLINK 2 wrote the new people's files, and PLINK 2 scored them; see make.R beside them.</summary>
public sealed class SecondCohortTests : IDisposable
{
    /// <summary>PLINK prints six digits.</summary>
    private const double Printing = 1e-5;

    private static readonly string Samples = Repository.File("tests/Cli.Tests/Samples/cohort");
    private static readonly double[] Expected = [.. File.ReadLines($"{Samples}/expected.txt").Select(Outcome.Parse)];
    private static readonly string[] People = File.ReadAllLines($"{Samples}/people.txt");

    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("people.txt", "new")]
    [InlineData("people.txt", "plink2")]
    [InlineData("plink2.cov", "plink2")]
    [InlineData("plink2.cov", "new")]
    public void A_clean_cohort_is_scored_as_by_PLINK_with_a_note_and_no_warning(string table, string files)
    {
        var run = Predict($"{Samples}/{table}", $"{Samples}/{files}").Unwarned();
        Close.Absolute(Expected, run.Numbers(), Printing);
        Assert.StartsWith("note: 1.02% of the genetic score was filled in", run.Errors);
    }

    [Fact]
    public void Flips_that_the_alleles_settle_are_mended() => Close.Absolute(
        Expected, Predict($"{Samples}/people.txt", $"{Samples}/flipped").Warned("'rs1', 'rs2', 'rs5'", "check it for 'rs4'").Numbers(),
        Printing);

    [Fact]
    public void Alleles_may_be_in_lower_case() => Close.Absolute(
        Expected, Predict($"{Samples}/people.txt", Edited(".bim", text => text.ToLowerInvariant())).Unwarned().Numbers(), Printing);

    [Fact]
    public void A_mirrored_variant_is_named_even_for_one_person_of_the_file() =>
        Predict(_scratch.Write("one.txt", string.Join('\n', People[..2])), $"{Samples}/mirrored").Warned("other strand", "'rs4'");

    [Fact]
    public void Of_two_variants_with_one_id_the_alleles_pick_the_models() => Close.Absolute(
        Expected, Predict($"{Samples}/people.txt", Edited(".bim", text => text.Replace("rs8", "rs3"))).Unwarned().Numbers(), Printing);

    [Fact]
    public void The_filled_share_is_the_absent_variants_part_of_the_scores_variance()
    {
        var model = JsonElement.Parse(File.ReadAllText($"{Samples}/model.json"));
        var variances = model.GetProperty("groups").EnumerateArray().Skip(1).Zip(
            model.GetProperty("variants").EnumerateArray().Select(variant => variant.GetProperty("mean").GetDouble() / 2),
            (group, frequency) => Math.Pow(group.GetProperty("coefficients")[0].GetDouble(), 2) * 2 * frequency * (1 - frequency)).ToList();

        var run = Predict($"{Samples}/people.txt", $"{Samples}/fewer", "--absent-variants", "mean", "--filled-in");

        Assert.Equal(variances[3] / variances.Sum(), run.Warned("filled in", "'rs4'").Numbers("filled_in")[0], 1e-12);
    }

    [Fact]
    public void Ungenotyped_people_are_refused_or_keep_their_places()
    {
        var table = _scratch.Write("more.txt", string.Join('\n', [People[0], "f0\tnobody\t50", .. People[1..]]));
        Predict(table, $"{Samples}/new").Refused("'nobody' is not in", "--ungenotyped drop");

        var scores = Predict(table, $"{Samples}/new", "--ungenotyped", "drop").Warned("1 of 31 rows match nobody").Numbers();

        Assert.Equal(double.NaN, scores[0]);
        Close.Absolute(Expected, scores[1..], Printing);
        Assert.Equal(30, Design(table, $"{Samples}/new", "age ~ rs1", "--ungenotyped", "drop").Numbers("rs1").Length);
    }

    [Fact]
    public void The_advice_for_PLINKs_case_control_coding_drops_the_missing()
    {
        var lines = People.Select((line, row) => row == 0 ? line + "\ty" : $"{line}\t{row % 3}");
        var table = _scratch.Write("cases.txt", string.Join('\n', lines));
        Design(table, $"{Samples}/new", "y ~ rs1", "--family", "binomial").Refused("factor(y, levels=c(1, 2))");
        Assert.Equal(20, Design(table, $"{Samples}/new", "factor(y, levels=c(1, 2)) ~ rs1", "--family", "binomial").Numbers("rs1").Length);
    }

    [Fact]
    public void A_model_of_plain_columns_cannot_vouch_for_the_allele()
    {
        var rows = string.Concat(Enumerable.Range(0, 30).Select(row => $"{row % 3}.{row},{row % 3}\n"));
        Outcome.Of(_scratch["out"], "fit", _scratch.Write("counts.csv", "y,rs1\n" + rows), "--formula", "y ~ keep(rs1)", "--lambda", "1");
        Tool.Vgpencr("predict", _scratch["out/model.json"], $"{Samples}/people.txt", "--genotypes", $"{Samples}/new")
            .Warned("no alleles for 'rs1'");
    }

    public void Dispose() => _scratch.Dispose();

    private static ToolRun Predict(string table, string files, params string[] options) =>
        Tool.Vgpencr(["predict", $"{Samples}/model.json", table, "--genotypes", files, .. options]);

    private static ToolRun Design(string table, string files, string formula, params string[] options) =>
        Tool.Vgpencr(["design", table, "--formula", formula, "--genotypes", files, .. options]);

    /// <summary>A copy of the clean files, with one of them changed.</summary>
    private string Edited(string extension, Func<string, string> edit)
    {
        Array.ForEach([".bed", ".bim", ".fam"], end => File.Copy($"{Samples}/new{end}", _scratch["edited" + end]));
        _scratch.Write("edited" + extension, edit(File.ReadAllText($"{Samples}/new{extension}")));
        return _scratch["edited"];
    }
}
