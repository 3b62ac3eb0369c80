using System.Diagnostics;
using System.Text.Json.Nodes;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Cli.Tests;

/// <summary>One set of responses and offsets, which the library and the command must refuse and warn of alike.</summary>
public sealed class LibraryAlikeTests : IDisposable
{
    private const int Rows = 60;
    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData(ResponseFamily.Gaussian, "constant", "is constant over all 60 rows")]
    [InlineData(ResponseFamily.Binomial, "constant", "is constant over all 60 rows")]
    [InlineData(ResponseFamily.Poisson, "constant", "is constant over all 60 rows")]
    [InlineData(ResponseFamily.Cox, "constant", "is constant over all 60 rows")]
    [InlineData(ResponseFamily.Binomial, "a half", "must be 0 or 1")]
    [InlineData(ResponseFamily.Poisson, "negative", "y is -1, but a count cannot be negative")]
    [InlineData(ResponseFamily.Cox, "negative", "y is -1, but a time cannot be negative")]
    [InlineData(ResponseFamily.Cox, "censored", "so every time is censored")]
    [InlineData(ResponseFamily.Cox, "vast offset", "too far from 0 for a hazard's logarithm")]
    public void Both_refuse(ResponseFamily family, string fault, string words)
    {
        var (data, command) = Case(family, fault);

        var refusal = Record.Exception(() => Vgpencr.Fit(data, new() { Family = family, Lambda = 1 }));

        Assert.True(refusal is InputException or ArgumentException, $"{refusal}");
        Assert.Contains(words, refusal.Message);
        Tool.Vgpencr([.. command, "--out", _scratch["out"]]).Refused(words);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, "none", null)]
    [InlineData(ResponseFamily.Binomial, "none", null)]
    [InlineData(ResponseFamily.Poisson, "none", null)]
    [InlineData(ResponseFamily.Cox, "none", null)]
    [InlineData(ResponseFamily.Gaussian, "binary", "is always 0 or 1")]
    [InlineData(ResponseFamily.Poisson, "a half", "is not a whole number in 1 row")]
    [InlineData(ResponseFamily.Binomial, "wide offset", "where its range is vast")]
    [InlineData(ResponseFamily.Poisson, "wide offset", "where its range is vast")]
    [InlineData(ResponseFamily.Cox, "wide offset", "where its range is vast")]
    public void Both_warn(ResponseFamily family, string fault, string? words)
    {
        var (data, command) = Case(family, fault);

        var library = Vgpencr.Fit(data, new() { Family = family, Lambda = 1 }).Warnings;
        var printed = JsonNode.Parse(Outcome.Of(_scratch["out"], command).Text("summary.json"))["warnings"].AsArray();

        Assert.Equal(printed.Count, library.Count);
        Assert.All([library, [.. printed.Select(warning => (string)warning)]], (IReadOnlyList<string> warnings) =>
            Assert.True(words is null ? warnings.Count == 0 : warnings[0].Contains(words), string.Join('\n', warnings)));
    }

    [Fact]
    public void Both_warn_of_a_time_beyond_the_follow_up()
    {
        var (data, command) = Case(ResponseFamily.Cox, "none");
        var model = Path.Combine(Outcome.Of(_scratch["out"], command).Folder, "model.json");
        using var traced = new StringWriter();
        using var listener = new TextWriterTraceListener(traced);

        Trace.Listeners.Add(listener);
        Vgpencr.Fit(data, new() { Family = ResponseFamily.Cox, Lambda = 1 }).Model.Survival([0, 0], time: 99);
        Trace.Listeners.Remove(listener);

        Assert.All([$"{traced}", Tool.Vgpencr("predict", model, command[1], "--times", "99").Succeeded().Errors], (string said) =>
            Assert.Contains("goes beyond the training data, whose follow-up ends at 3: 99.", said));
    }

    public void Dispose() => _scratch.Dispose();

    private (GroupedData Data, string[] Command) Case(ResponseFamily family, string fault)
    {
        var (random, x, isCox) = (new SeededRandom(21), new double[Rows, 2], family == ResponseFamily.Cox);
        var (y, offsets, events, lines) = (new double[Rows], new double[Rows], new bool[Rows], new List<string> { "y,status,a,b,o" });
        for (var row = 0; row < Rows; row++)
        {
            (x[row, 0], x[row, 1], events[row]) = (random.NextNormal(), random.NextNormal(), fault != "censored");
            y[row] = fault == "constant" ? 1
                : row == 0 && fault is "negative" or "a half" ? fault == "negative" ? -1 : 0.5
                : random.NextIndex(family == ResponseFamily.Binomial || fault == "binary" ? 2 : 4);
            offsets[row] = fault == "vast offset" ? 400 : fault == "wide offset" && row == 0 ? -25 : 0;
            lines.Add(FormattableString.Invariant($"{y[row]},{(events[row] ? 1 : 0)},{x[row, 0]},{x[row, 1]},{offsets[row]}"));
        }

        var hasOffsets = fault.EndsWith("offset", StringComparison.Ordinal);
        var formula = $"{(isCox ? "Surv(y, status)" : "y")} ~ a + b{(hasOffsets ? " + offset(o)" : "")}";
        return (
            new GroupedData(x, y, ["a", "b"]) { Events = isCox ? events : null, Offsets = hasOffsets ? offsets : null },
            ["fit", _scratch.Write("data.csv", string.Join('\n', lines)), "--formula", formula, "--family", $"{family}".ToLowerInvariant(),
                "--lambda", "1"]);
    }
}
