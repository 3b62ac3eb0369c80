namespace VgpencrCluster.Cli.Tests;

/// <summary>The score file against the counts that PLINK 1.9 wrote to people.raw, whose header names the counted alleles.</summary>
public sealed class ScoreFileTests : IDisposable
{
    private static readonly string People = Repository.File("tests/Cli.Tests/Samples") + "/people";
    private static readonly string[][] Raw = [.. File.ReadLines($"{People}.raw").Select(line => line.Split(' '))];

    private readonly ScratchFolder _scratch = new();

    private string Data =>
        _scratch.Write("data.csv", string.Join('\n', Raw[1..].Select(each => $"{each[1]},{each[5]},{each[4]}").Prepend("IID,y,sex")));

    [Fact]
    public void The_weights_and_frequencies_give_the_predictions_with_overlapping_groups_and_missing_calls()
    {
        var map = _scratch.Write("map.csv", "column,group\ncausal_0,a\ncausal_1,a\ncausal_1,b\ncausal_2,b\n");
        var outcome = Fit("y ~ . - sex", "--groups", map);
        string[][] Lines(string file) => [.. outcome.Text(file).TrimEnd('\n').Split('\n').Select(line => line.Split('\t'))];
        var frequencies = Lines("model.score.frq")[1..].ToDictionary(line => $"{line[1]}_{line[2]}", line => Outcome.Parse(line[4]));
        double Count(string[] person, string allele) =>
            person[Array.IndexOf(Raw[0], allele)] is not "NA" and var call ? Outcome.Parse(call) : 2 * frequencies[allele];
        var (weights, intercept) = (Lines("model.score"), outcome.Numbers("coefficients.csv", "coefficient")[0]);

        var predictions = Tool.Vgpencr("predict", Path.Combine(outcome.Folder, "model.json"), Data, "--genotypes", People).Succeeded();

        Assert.Contains(weights, line => Raw.Any(person => person[Array.IndexOf(Raw[0], $"{line[0]}_{line[1]}")] == "NA"));
        Assert.Distinct(weights.Select(line => line[0]));
        Assert.Equal(
            Raw[1..].Select(person => intercept + weights.Sum(line => Outcome.Parse(line[2]) * Count(person, $"{line[0]}_{line[1]}"))),
            predictions.Output.TrimEnd('\n').Split('\n')[1..].Select(Outcome.Parse), (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Fact]
    public void A_model_that_is_no_weighted_sum_of_its_variants_gets_no_score_file_and_says_why()
    {
        Fit("y ~ .");
        var outcome = Fit("y ~ . + keep(causal_0:sex)", "--overwrite");

        Assert.Empty(Directory.GetFiles(outcome.Folder, "model.score*"));
        Assert.Matches("No score file for PLINK was written: '(causal_0:sex|sex:causal_0)'", outcome.Run.Output);
    }

    public void Dispose() => _scratch.Dispose();

    private Outcome Fit(string formula, params string[] options) => Outcome.Of(
        _scratch["out"], ["fit", Data, "--formula", formula, "--genotypes", People, "--lambda", "1e-4", "--lambdas", "5", .. options]);
}
