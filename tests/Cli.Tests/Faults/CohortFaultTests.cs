namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Genotypes, new rows and survival data that are easy to misread, through the real command line.</summary>
public sealed class CohortFaultTests : IDisposable
{
    /// <summary>The intercept of the stored model of rs1, which is its prediction for somebody without the counted allele.</summary>
    private const double WithoutAllele = 25.008866871634126;

    private readonly ScratchFolder _folder = new();

    [Fact]
    public void The_family_is_part_of_a_persons_id()
    {
        ToolRun Run(string files) => Predict(Case("fam-fid-ignored/model.json"), Case("fam-fid-ignored/other.txt"), files);
        Run(Case("fam-fid-ignored/n1")).Refused("IID '1' of FID 'F2' is not in", "'F1'");
        Assert.Equal([WithoutAllele], Run(Case("fam-fid-ignored/two")).Unwarned().Numbers());
    }

    [Fact]
    public void A_fam_that_lacks_a_person_is_refused_though_the_length_fits()
    {
        ToolRun Run(string name) =>
            Tool.Vgpencr("design", Case($"fam-one-short/{name}.csv"), "--genotypes", Case($"fam-one-short/{name}"), "--formula", "y ~ .");
        Run("Q").Refused("Q.bed", "199 people", "unused bits");
        Run("P").Unwarned();
    }

    [Fact]
    public void A_predictor_in_another_unit_gets_a_warning()
    {
        var model = Cv(Case("far-outside-range/data.csv"), "y ~ .", "--family", "binomial");
        Tool.Vgpencr("predict", model, Case("far-outside-range/new.csv")).Warned("extrapolated", "chol is outside 2.5 to 7.8 in 3 rows");
        Tool.Vgpencr("predict", model, Case("far-outside-range/data.csv")).Unwarned();
    }

    [Fact]
    public void Minus_nine_gets_a_warning_whose_advice_drops_those_rows()
    {
        string[] design = ["design", Case("plink-minus-nine/d.txt"), "--genotypes", Case("plink-minus-nine/g"), "--formula", "y ~ ."];
        Tool.Vgpencr(design).Warned("-9 in 3 rows of 'y'", "--na=-9");
        var mended = Tool.Vgpencr([.. design, "--na=-9"]);
        Assert.Equal(197, mended.Numbers("rs1").Length);
        Assert.DoesNotContain("--na", mended.Errors);
    }

    [Theory]
    [InlineData("plink2-absent-allele", "n1")]
    [InlineData("plink2-absent-allele", "n2")]
    [InlineData("unused-variant-twice", "n4")]
    public void A_full_stop_for_an_allele_or_for_unused_ids_is_no_obstacle(string name, string files) => Assert.Equal(
        [WithoutAllele, WithoutAllele],
        Predict(Case($"{name}/model.json"), Case($"{name}/new.txt"), Case($"{name}/{files}")).Unwarned().Numbers());

    [Theory]
    [InlineData("ph2.txt")]
    [InlineData("ph3.txt")]
    public void The_marked_headers_of_PLINK_2_are_ids(string table) => Assert.StartsWith(
        "rs1,rs2,rs3,rs4\n",
        Tool.Vgpencr("design", Case("plink2-headers/" + table), "--genotypes", Case("plink2-headers/t"), "--formula", "bmi ~ .")
            .Unwarned().Output);

    [Fact]
    public void An_absent_variant_is_refused_with_an_option_that_scores_without_it()
    {
        var (model, data) = (GeneticModel("variant-absent"), Case("variant-absent/d.csv"));
        var refusal = Predict(model, data, Case("variant-absent/new"));
        refusal.Refused("new.bim", "'rs1'", "--absent-variants mean");
        Assert.DoesNotContain("rs21", refusal.Errors);

        // Of two variants one is left, and the mean of the other keeps the average where it was.
        var scores = Predict(model, data, Case("variant-absent/new"), "--absent-variants", "mean").Warned("lacks 1", "'rs1'").Numbers();
        Assert.Equal(3, scores.Distinct().Count());
        Assert.Equal(Predict(model, data, Case("variant-absent/g")).Unwarned().Numbers().Average(), scores.Average(), 1e-12);
    }

    [Fact]
    public void A_C_G_variant_on_the_other_strand_is_named() =>
        Predict(GeneticModel("variant-other-strand"), Case("variant-other-strand/d.csv"), Case("variant-other-strand/new"))
            .Warned("other strand", "'rs1' (C was 0.11 and is 0.90)");

    [Fact]
    public void People_without_calls_get_no_prediction()
    {
        var run = Predict(GeneticModel("variants-uncalled"), Case("variants-uncalled/d.csv"), Case("variants-uncalled/new"));
        Assert.Equal(Enumerable.Repeat(double.NaN, 200), run.Warned("100% of the genetic score was filled in").Numbers());
    }

    [Fact]
    public void What_R_writes_for_NA_in_a_matrix_is_called_missing() =>
        Tool.Vgpencr("design", Case("matrix-missing-value/d.csv"), "--matrix", Case("matrix-missing-value/na.mtx"), "--formula", "y ~ .")
            .Refused("na.mtx, line 3", "row 1, column 1 is missing");

    /// <summary>The expected values are those of coxph and survfit in survival 3.5.3.</summary>
    [Theory]
    [InlineData("efron", 0.628671708887, 0.666996415138, 0.475082280303, 0.293692044148)]
    [InlineData("breslow", 0.499123780386, 0.723184964313, 0.547039779475, 0.377310056322)]
    public void Times_that_differ_by_rounding_are_tied(string ties, double coefficient, params double[] survival)
    {
        var fit = Fit(Case("near-tied-times/data.csv"), "Surv(exit - entry, status) ~ keep(x1)", "--ties", ties);
        Close.Absolute([coefficient], fit.Numbers("coefficients.csv", "coefficient"), 1e-6);
        var run = Tool.Vgpencr("predict", _folder["out/model.json"], Case("near-tied-times/new.csv"), "--times", "1,2,3").Unwarned();
        Close.Absolute(survival, [.. Enumerable.Range(1, 3).Select(time => run.Numbers($"survival_{time}")[0])], 1e-6);
    }

    /// <summary>The expected values are those of coxph and survfit for Surv(time, ev == "relapse").</summary>
    [Theory]
    [InlineData("ev", "--event", "relapse")]
    [InlineData("ev == 'relapse'")]
    public void One_of_several_causes_has_its_cause_specific_hazard_fitted(string status, params string[] options)
    {
        var data = Case("competing-event/data.csv");
        var fit = Fit(data, $"Surv(time, {status}) ~ keep(x + z)", options);
        Close.Absolute([0.491440379509, -0.988336106439], fit.Numbers("coefficients.csv", "coefficient"), 1e-6);
        Assert.Equal(options.Length > 0, fit.Run.Errors.Contains("cause-specific hazard of 'relapse'"));

        var run = Tool.Vgpencr("predict", _folder["out/model.json"], data, "--times", "0.5");
        Assert.Equal(0.966603530069, run.Warned("'censor', 'death'", "1 - survival overstates").Numbers("survival_0.5")[0], 1e-6);
        Tool.Vgpencr("predict", _folder["out/model.json"], data).Unwarned();
    }

    [Fact]
    public void Nothing_competes_with_an_event_that_takes_in_every_cause()
    {
        Fit(Case("competing-event/data.csv"), "Surv(time, ev != 'censor') ~ keep(x + z)");
        Tool.Vgpencr("predict", _folder["out/model.json"], Case("competing-event/data.csv"), "--times", "0.5").Unwarned();
    }

    [Fact]
    public void Without_a_named_event_no_status_is_suggested()
    {
        var run = Tool.Vgpencr("design", Case("competing-event/data.csv"), "--formula", "Surv(time, ev) ~ x", "--family", "cox");
        run.Refused("--event", "cause-specific");
        Assert.DoesNotContain("\"censor\"", run.Errors);
    }

    public void Dispose() => _folder.Dispose();

    private static string Case(string file) => Repository.File("tests/Faults") + "/" + file;

    private static ToolRun Predict(string model, string data, string genotypes, params string[] options) =>
        Tool.Vgpencr(["predict", model, data, "--genotypes", genotypes, .. options]);

    private string Cv(string data, string formula, params string[] options) =>
        Outcome.Of(_folder["out"], ["cv", data, "--formula", formula, .. options]).Folder + "/model.json";

    private string GeneticModel(string name) => Cv(Case($"{name}/d.csv"), "y ~ .", "--genotypes", Case($"{name}/g"));

    private Outcome Fit(string data, string formula, params string[] options) =>
        Outcome.Of(_folder["out"], ["fit", data, "--formula", formula, "--family", "cox", "--lambda", "1", .. options]);
}
