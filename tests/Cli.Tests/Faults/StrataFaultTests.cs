namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Matched sets, start times and strata through the command. The expected figures are those of R's survival.</summary>
public sealed class StrataFaultTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("matched-sets", "case ~ keep(x) + z + strata(set)", "binomial", 2.04, 1.43, 2.90, false)]
    [InlineData("start-stop", "Surv(start, stop, status) ~ keep(treated) + z", "cox", 1.19, 0.89, 1.57, true)]
    public void The_ratio_and_its_interval_are_those_of_R(
        string name, string formula, string family, double ratio, double lower, double upper, bool needsSubjects)
    {
        var outcome = Outcome.Of(
            _scratch["out"], "infer", Repository.File($"tests/Faults/{name}/data.csv"), "--formula", formula, "--family", family,
            "--repeats", "1");

        double Ratio(string column) => Math.Exp(outcome.Numbers("intervals.csv", column)[0]);
        Close.Absolute([ratio, lower, upper], [Ratio("estimate"), Ratio("lower"), Ratio("upper")], 0.0051);
        Assert.Equal(needsSubjects, outcome.Run.Errors.Contains("Name the subject with --fold-by"));
    }

    [Fact]
    public void A_stored_model_predicts_survival_in_the_strata_that_it_knows()
    {
        var model = Repository.File("tests/Core.Tests/Models/Samples/v4-strata.json");
        var rows = _scratch.Write("new.csv", "age,transplant,surgery\n-17.1553730321697,0,0\n0,1,7\n0,1,NA\n");

        var run = Tool.Vgpencr("predict", model, rows, "--times", "30,365").Succeeded();

        var cells = run.Output.Split('\n').Skip(1).Take(3).Select(line => line.TrimEnd().Split(',')).ToList();
        Close.Absolute([0.83273263551, 0.41020188593], [.. cells[0].Skip(1).Select(Outcome.Parse)], 1e-6);
        Assert.All(cells.Skip(1), row => Assert.Equal([cells[1][0], "NA", "NA"], row));
        Assert.Contains("No survival for 2 of 3 rows", run.Errors);
    }

    public void Dispose() => _scratch.Dispose();
}
