using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core;

namespace VgpencrCluster.Cli.Tests;

/// <summary>The library beside the command line, and its documented example.</summary>
public sealed class LibraryTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--fold-by")]
    [InlineData("--stratify")]
    [InlineData(null)]
    public void The_library_gives_the_numbers_of_the_command_line(string? foldFlag)
    {
        var random = new Random(3);
        var x = Matrix<double>.Build.Dense(90, 5, (_, _) => random.Next(1000) / 100.0);
        double[] y = [.. x.EnumerateRows().Select(row => row[0] - row[2] + (0.1 * row[3]) + random.Next(4))];
        double[] weights = [.. y.Select(_ => 1.0 + random.Next(3))];
        int[] sites = [.. y.Select(_ => 5 + (3 * random.Next(20)))];
        var rows = x.EnumerateRows().Select((row, at) =>
            string.Join(',', row.Concat([y[at], weights[at], sites[at]]).Select(value => value.ToString(CultureInfo.InvariantCulture))));
        Tool.Vgpencr(
        [
            "cv", _folder.Write("data.csv", string.Join('\n', rows.Prepend("a1,b,a2,c,d,y,w,site"))), "--out", _folder["out"],
            "--formula", "y ~ group(a1, a2, name=\"a\") + keep(b) + c + d", "--weights", "w", "--folds", "4", "--repeats", "3",
            "--seed", "42", "--rule", "min", "--nested", "--inner-folds", "3", "--lambdas", "20", "--tau", "0.1", "--tol", "1e-6",
            "--no-standardize", .. foldFlag is null ? [] : new[] { foldFlag, "site" },
        ]).Succeeded();

        var data = new GroupedData(x, y, ["a", "b", "a", "c", "d"]) { Weights = weights, KeptGroups = ["b"] };
        var result = Vgpencr.CrossValidate(data, new CrossValidationOptions
        {
            Folds = foldFlag is null ? FoldScheme.Random(4)
                : foldFlag == "--fold-by" ? FoldScheme.Grouped(sites, 4)
                : FoldScheme.Stratified(sites, 4),
            Repeats = 3,
            Seed = 42,
            Rule = SelectionRule.Min,
            InnerFolds = 3,
            Estimator = new VgpencrOptions { LambdaCount = 20, Tau = 0.1, Tolerance = 1e-6, Standardize = false },
        });
        var beta = result.Model.Coefficients;
        Assert.Equal(Column("cv_curve.csv", "error"), result.Errors);
        Assert.Equal(Column("repeats.csv", "error"), result.RepeatErrors);
        Assert.Equal(Column("repeats.csv", "nested_min"), result.NestedErrors);
        Assert.Equal(Column("selection.csv", "frequency"), data.Groups.Select(group => result.Frequencies[group]));
        Close.Absolute(
            Column("coefficients.csv", "coefficient"), [result.Model.Intercept, beta[0], beta[2], beta[1], beta[3], beta[4]], 0);
    }

    [Fact]
    public void The_manual_shows_the_example_and_its_output()
    {
        var manual = File.ReadAllText(Repository.File("docs/reference/library.md"));
        var output = Tool.Run(Tool.StartInfo("LibraryExample", [])).Succeeded().Output.ReplaceLineEndings("\n");
        Assert.Contains($"```csharp\n{File.ReadAllText(Repository.File("examples/LibraryExample/Program.cs"))}```", manual);
        Assert.Contains($"```text\n{output}```", manual);
    }

    private double[] Column(string file, string name)
    {
        var rows = File.ReadLines(_folder["out/" + file]).Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture))];
    }
}
