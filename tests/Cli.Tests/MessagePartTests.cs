using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests;

/// <summary>The parts of messages, from which the clients build their own.</summary>
public sealed class MessagePartTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public MessagePartTests() => File.WriteAllLines(_scratch["data.csv"], Enumerable.Range(0, 60)
        .Select(row => $"{(row * 7 % 11) + (row % 5)},{(row == 0 ? "NA" : row * 7 % 11)},{row % 3},{(row == 9 ? "<5" : row)}")
        .Prepend("y,--x,z,w"));

    [Theory]
    [InlineData("factor(z) ~ y", "--seed=1", "family=binomial")]
    [InlineData("y ~ log(w)", "--seed=1", "na=<5")]
    [InlineData("y ~ z", "--ties=efron", "ties family=cox")]
    [InlineData("y ~ z", "--slots=0", "slots=0 listen")]
    [InlineData("y ~ z", "--folds=1", "folds")]
    [InlineData("y ~ z", "--nfolds=5", "nfolds folds help")]
    [InlineData("y ~ `--x`", "--missing=error", "missing")]
    public void A_refusal_has_its_options_as_data_and_adds_up_to_the_plain_message(string formula, string flag, string options)
    {
        string[] arguments = ["cv", _scratch["data.csv"], "--formula", formula, flag, "--quiet", "--out", _scratch["out"]];

        var entry = Assert.Single(Log(Tool.Vgpencr([.. arguments, "--log-format", "json"])));

        var parts = entry["Properties"]["Parts"];
        Assert.Equal(options, Options(parts));
        Assert.Equal((string)entry["RenderedMessage"], Text(parts));
        Assert.Equal($"error: {Text(parts)}", Tool.Vgpencr(arguments).Errors.TrimEnd());
    }

    [Fact]
    public void Warnings_have_the_same_parts_in_the_log_and_the_summary_and_a_column_is_no_flag()
    {
        var outcome = Run("cv", "--inner-folds", "3");

        var logged = Log(outcome.Run).ConvertAll(entry => entry["Properties"]["Parts"]);
        Assert.Equal("missing=indicator", Options(Assert.Single(logged, parts => Text(parts).Contains("'--x'"))));
        Assert.Contains("inner-folds nested", logged.Select(Options));
        Assert.Equal(logged, JsonNode.Parse(outcome.Text("summary.json"))["warning_parts"].AsArray(), JsonNode.DeepEquals);
    }

    [Fact]
    public void The_summary_has_the_parts_of_what_was_printed()
    {
        var outcome = Run("fit");

        var parts = JsonNode.Parse(outcome.Text("summary.json"))["printed_parts"];
        Assert.Equal("lambda level", Options(parts));
        Assert.Equal($"{Text(parts)}\nResults are in {outcome.Folder}\n".ReplaceLineEndings(), outcome.Run.Output);
    }

    [Fact]
    public void Another_job_in_the_folder_is_refused_by_the_options_that_differ()
    {
        var folder = Run("cv", "--folds", "4").Folder;

        var run = Tool.Vgpencr("cv", _scratch["data.csv"], "--formula", "y ~ `--x` + z", "--out", folder, "--log-format", "json");

        Assert.Equal($"out={folder} folds overwrite", Options(Log(run)[^1]["Properties"]["Parts"]));
    }

    public void Dispose() => _scratch.Dispose();

    private static List<JsonNode> Log(ToolRun run) =>
        [.. run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    private static string Text(JsonNode parts) => string.Concat(parts.AsArray().Select(part => (string)part["text"]));

    private static string Options(JsonNode parts) => string.Join(' ', parts.AsArray().Where(part => part["option"] is not null)
        .Select(part => part["value"] is { } value ? $"{part["option"]}={value}" : $"{part["option"]}"));

    private Outcome Run(string command, params string[] flags) => Outcome.Of(
        _scratch["out"], [command, _scratch["data.csv"], "--formula", "y ~ `--x` + z", "--quiet", "--log-format", "json", .. flags]);
}
