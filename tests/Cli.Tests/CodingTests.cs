using System.Text;

namespace VgpencrCluster.Cli.Tests;

/// <summary>The adaptive prior's coding of factors, from the file to the results.</summary>
public sealed class CodingTests : IDisposable
{
    private const string Formula = "y ~ g * v1 + v2 + I(v3 > 0) * v2";

    private static readonly string Data = Repository.File("tests/Faults/reference-level-decides/data.csv");

    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("y ~ .")]
    [InlineData(Formula)]
    [InlineData("y ~ keep(g) + g * v1 + v2")]
    public void The_name_of_a_level_changes_no_prediction(string formula)
    {
        var renamed = _scratch.Write("renamed.csv", File.ReadAllText(Data).Replace("control", "placebo"));
        Outcome Cv(string name, string data) =>
            Outcome.Of(_scratch[name], "cv", data, "--formula", formula, "--prior", "adaptive", "--path-tol", "1e-10");

        Outcome first = Cv("first", Data), second = Cv("second", renamed);
        Assert.Contains("g", first.Summary.GetProperty("selected").EnumerateArray().Select(name => name.GetString()));
        Assert.Equal(first.Predict(Data), second.Predict(renamed), (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void Result_files_are_in_treatment_coding()
    {
        var fit = Outcome.Of(_scratch["fit"], "fit", Data, "--formula", Formula, "--prior", "adaptive", "--level", "0.01");
        var design = Tool.Vgpencr("design", Data, "--formula", Formula).Succeeded().Output.TrimEnd().Split('\n');
        var (names, coefficients) = (design[0].Split(','), fit.Numbers("coefficients.csv", "coefficient"));
        Assert.Equal(["(Intercept)", .. names], fit.Column("coefficients.csv", "column"));
        Assert.Subset(names.Append("(Intercept)").ToHashSet(), fit.Column("path_coefficients.csv", "column").ToHashSet());
        Assert.Equal(names.Length, fit.Numbers("selection.csv", "size").Sum());
        Assert.Equal(names.Length, fit.Summary.GetProperty("columns").GetInt32());
        Assert.Equal(
            design.Skip(1).Select(row => row.Split(',').Select(Outcome.Parse).Prepend(1).Zip(coefficients, (x, beta) => x * beta).Sum()),
            fit.Predict(Data), (one, other) => Math.Abs(one - other) < 1e-10);
    }

    [Theory]
    [InlineData(Formula, "gaussian", "full")]
    [InlineData(Formula, "gaussian", "screened")]
    [InlineData("I(y > 0) ~ g + v1 + v2", "binomial", "full")]
    [InlineData("y ~ v1 + v2 + v3", "gaussian", "full")]
    public void Each_prior_in_a_comparison_has_the_errors_of_its_own_run(string formula, string family, string posterior)
    {
        string[] shared = ["--formula", formula, "--family", family, "--posterior", posterior, "--repeats", "2", "--folds", "4"];
        var start = Tool.StartInfo(
            "vgpencr", ["compare", "-", .. shared, "--methods", "vgpencr:prior=adaptive,vgpencr", "--out", _scratch["both"]]);
        var both = new Outcome(_scratch["both"], Tool.Run(start, Encoding.UTF8.GetBytes(File.ReadAllText(Data))).Succeeded());
        Outcome Cv(string prior) => Outcome.Of(_scratch[prior], ["cv", Data, .. shared, "--nested", "--prior", prior]);

        Outcome adaptive = Cv("adaptive"), horseshoe = Cv("horseshoe");
        Assert.Equal(
            [.. adaptive.Column("repeats.csv", "nested_min"), .. horseshoe.Column("repeats.csv", "nested_min")],
            both.Column("compare_repeats.csv", "error_min"));
        Assert.Equal(horseshoe.Column("selection.csv", "size"), both.Column("compare_selection.csv", "size"));
    }

    public void Dispose() => _scratch.Dispose();
}
