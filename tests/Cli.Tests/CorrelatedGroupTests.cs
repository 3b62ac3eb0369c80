using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Cli.Tests;

/// <summary>What <c>infer</c> and <c>cv</c> say of groups that cannot be told apart.</summary>
public sealed class CorrelatedGroupTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <summary>The variants rs10 and rs900 are identical, and have an effect.</summary>
    internal static string[] IdenticalVariants { get; } =
    [
        Repository.File("tests/Faults/variants-identical/d.csv"), "--genotypes", Repository.File("tests/Faults/variants-identical/g"),
        "--formula", "y ~ .",
    ];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Identical_variants_are_one_set_and_leaving_the_sets_out_changes_no_test()
    {
        string[] job = ["infer", .. IdenticalVariants, "--repeats", "2"];
        var outcome = Outcome.Of(_folder["out"], job);

        Assert.Equal("set,group,probability", outcome.Header("sets.csv"));
        Assert.Equal(["rs10", "rs900"], outcome.Column("sets.csv", "group"));
        Close.Absolute([0.5, 0.5], outcome.Numbers("sets.csv", "probability"), 1e-6);
        Assert.Equal(2, outcome.Column("significance.csv", "set").Count(set => set == "1"));
        Assert.Equal(1, outcome.Summary.GetProperty("sets").GetInt32());
        Assert.StartsWith("1 credible set", outcome.Run.Output.Split('\n')[1]);
        Assert.Contains("whatever its p is", outcome.Run.Output);

        var pValues = outcome.Numbers("significance.csv", "p_value");
        var without = Outcome.Of(_folder["out"], [.. job, "--no-sets"]);
        Assert.Empty(without.Column("sets.csv", "group"));
        Assert.False(without.Summary.TryGetProperty("sets", out _));
        Assert.Equal(pValues, without.Numbers("significance.csv", "p_value"));
    }

    [Theory]
    [InlineData("horseshoe")]
    [InlineData("hybrid")]
    public void Cv_names_an_attached_copy_of_a_selected_variant(string prior)
    {
        var outcome = Outcome.Of(_folder["out"], ["cv", .. IdenticalVariants, "--folds", "3", "--prior", prior]);

        Assert.Matches("selected groups: (rs10 has rs900|rs900 has rs10)\\. .*credible sets of infer", outcome.Run.Errors);
    }

    /// <summary>At r = 0.95, a hundred rows cannot tell a curve from its copy's, and ten thousand can.</summary>
    [Theory]
    [InlineData(100, true)]
    [InlineData(10_000, false)]
    public void Cv_names_a_near_copy_only_where_it_could_take_the_place(int rows, bool isNamed)
    {
        var random = new SeededRandom(1);
        var lines = Enumerable.Range(0, rows).Select(_ => random.NextNormal())
            .Select(a => $"{(0.7 * a) + random.NextNormal()},{a},{a + (0.33 * random.NextNormal())},{random.NextNormal()}");
        var data = _folder.Write("data.csv", string.Join('\n', lines.Prepend("y,a,b,c")));

        var outcome = Outcome.Of(_folder["out"], "cv", data, "--formula", "y ~ ns(., df=2)", "--rule", "1se");

        Assert.Equal(isNamed, outcome.Run.Errors.Contains("Near-copies"));
    }
}
