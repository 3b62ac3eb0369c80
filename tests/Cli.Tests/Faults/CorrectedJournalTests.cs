namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Each sample is the finished journal of a release that had the fault.</summary>
public sealed class CorrectedJournalTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Journal => Path.Combine(_scratch["out"], "run.db");

    [Theory]
    [InlineData("high-r2-effect-halved", "y ~ keep(prev) + .", "--folds", "4", 0)]
    [InlineData("paired-rule-far-from-best", "y ~ .", "--fold-column", "site", 6)]
    public void Only_the_units_that_the_fault_shaped_are_computed_again(string name, string formula, string flag, string value, int kept)
    {
        string[] job = [.. Stored(name, formula), flag, value];

        var (resumed, fresh) = (Outcome.Of(_scratch["out"], job), Outcome.Of(_scratch["fresh"], job));

        Assert.Contains($"Units to compute again: {7 - kept}.", resumed.Run.Errors);
        Assert.Equal(kept, Resumed(resumed));
        Close.Absolute(fresh.Numbers("coefficients.csv", "coefficient"), resumed.Numbers("coefficients.csv", "coefficient"), 1e-6);
        Assert.Equal(8, Resumed(Outcome.Of(_scratch["out"], job)));
    }

    [Fact]
    public void A_journal_whose_design_was_wrong_is_left_untouched_and_the_message_says_why()
    {
        var job = Stored("interaction-without-main-effect", "y ~ g + g:x");
        var before = File.ReadAllBytes(Journal);

        Tool.Vgpencr([.. job, "--folds", "4", "--out", _scratch["out"]]).Refused("corrects the design", "cannot be continued");

        Assert.Equal(before, File.ReadAllBytes(Journal));
    }

    [Theory]
    [InlineData("sampling-weights/format-2-cv.db", true, "cv", "--weights", "w", "--folds", "3")]
    [InlineData("sampling-weights/format-2-infer.db", true, "infer", "--weights", "w", "--repeats", "3")]
    [InlineData("sampling-weights/format-2-unweighted.db", false, "infer", "--repeats", "3")]
    public void Units_that_misjudged_sampling_weights_are_computed_again(string sample, bool isOutdated, params string[] command) =>
        AssertResumes(sample, isOutdated, [
            .. command, Repository.File("tests/Faults/sampling-weights/data.csv"), "--formula", "y ~ x + z + u", "--family", "binomial"]);

    [Fact]
    public void Units_that_misjudged_short_exposures_are_computed_again() =>
        AssertResumes("person-time-poisson/format-2.db", isOutdated: true, [
            "cv", Repository.Reference("responses.csv"), "--formula", "count ~ x1 + x2 + offset(o)", "--family", "poisson",
            "--folds", "3"]);

    [Fact]
    public void An_inference_whose_interactions_were_not_centred_is_left_untouched()
    {
        Store("kept-with-interactions/format-2.db");
        var (before, data) = (File.ReadAllBytes(Journal), Repository.File("tests/Faults/kept-with-interactions/data.csv"));

        Tool.Vgpencr("infer", data, "--formula", "y ~ trt * age", "--repeats", "3", "--lambdas", "8", "--out", _scratch["out"])
            .Refused("corrects the design", "cannot be continued");

        Assert.Equal(before, File.ReadAllBytes(Journal));
    }

    public void Dispose() => _scratch.Dispose();

    private static int Resumed(Outcome outcome) => outcome.Summary.GetProperty("units").GetProperty("resumed").GetInt32();

    private void AssertResumes(string sample, bool isOutdated, string[] job)
    {
        Store(sample);
        job = [.. job, "--lambdas", "8"];
        var (file, column) = job[0] == "cv" ? ("cv_curve.csv", "error") : ("significance.csv", "p_value");

        var (resumed, fresh) = (Outcome.Of(_scratch["out"], job), Outcome.Of(_scratch["fresh"], job));

        Assert.Equal((isOutdated, isOutdated), (resumed.Run.Errors.Contains("Units to compute again"), Resumed(resumed) == 0));
        Close.Relative(fresh.Numbers(file, column), resumed.Numbers(file, column), 1e-6);
        Assert.Equal(0, Outcome.Of(_scratch["out"], job).Summary.GetProperty("units").GetProperty("computed").GetInt32());
    }

    private void Store(string sample)
    {
        Directory.CreateDirectory(_scratch["out"]);
        File.Copy(Repository.File($"tests/Faults/{sample}"), Journal);
    }

    private string[] Stored(string name, string formula)
    {
        Store($"{name}/format-1.db");
        return ["cv", Repository.File($"tests/Faults/{name}/data.csv"), "--formula", formula, "--lambdas", "30"];
    }
}
