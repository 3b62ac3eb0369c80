namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Each format-1.db is the finished journal of a release that had the fault.</summary>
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
        Assert.Equal(7, Resumed(Outcome.Of(_scratch["out"], job)));
    }

    [Fact]
    public void A_journal_whose_design_was_wrong_is_left_untouched_and_the_message_says_why()
    {
        var job = Stored("interaction-without-main-effect", "y ~ g + g:x");
        var before = File.ReadAllBytes(Journal);

        Tool.Vgpencr([.. job, "--folds", "4", "--out", _scratch["out"]]).Refused("corrects the design", "cannot be continued");

        Assert.Equal(before, File.ReadAllBytes(Journal));
    }

    public void Dispose() => _scratch.Dispose();

    private static int Resumed(Outcome outcome) => outcome.Summary.GetProperty("units").GetProperty("resumed").GetInt32();

    private string[] Stored(string name, string formula)
    {
        Directory.CreateDirectory(_scratch["out"]);
        File.Copy(Repository.File($"tests/Faults/{name}/format-1.db"), Journal);
        return ["cv", Repository.File($"tests/Faults/{name}/data.csv"), "--formula", formula, "--lambdas", "30"];
    }
}
