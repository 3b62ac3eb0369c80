using System.Globalization;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Cli.Tests;

public sealed class InferCommandTests : IDisposable
{
    private static readonly string Reference = Repository.File("tests/Reference/inference.csv");
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_finds_the_true_curves_and_another_level_needs_no_new_splits()
    {
        string[] job = ["infer", Repository.File("examples/additive.csv"), "--formula", "y ~ ns(cols('z?'), df=4)", "--repeats", "10"];
        var outcome = Outcome.Of(_folder["out"], job);
        string[] truth = ["ns(z1, df=4)", "ns(z3, df=4)", "ns(z4, df=4)", "ns(z5, df=4)"];

        Assert.Equal("group,size,frequency,p_value,own_p_value,set", outcome.Header("significance.csv"));
        Assert.Equal("group,column,estimate,lower,upper,fit,at", outcome.Header("intervals.csv"));
        Assert.Equal("group,x,effect,lower,upper", outcome.Header("effects.csv"));
        Assert.Equal(truth, outcome.Column("effects.csv", "group").Distinct());
        Assert.Equal(truth, outcome.Summary.GetProperty("significant").EnumerateArray().Select(name => name.GetString()).Order());

        // The first curve is 5 sin(πz), whose mean is 10/π.
        var (x, effects) = (outcome.Numbers("effects.csv", "x")[..101], outcome.Numbers("effects.csv", "effect")[..101]);
        Close.Absolute([.. x.Select(z => (5 * Math.Sin(Math.PI * z)) - (10 / Math.PI))], effects, 0.8);

        var wide = outcome.Numbers("intervals.csv", "upper")[0];
        var again = Outcome.Of(_folder["out"], [.. job, "--level", "0.5"]);
        Assert.Equal(10, again.Summary.GetProperty("units").GetProperty("resumed").GetInt32());
        Assert.InRange(again.Numbers("intervals.csv", "upper")[0], again.Numbers("intervals.csv", "estimate")[0], wide - 0.01);
    }

    [Fact]
    public void The_library_gives_the_same_numbers()
    {
        var outcome = Outcome.Of(
            _folder["out"], "infer", Reference, "--formula", "binomial ~ keep(c) + a + group(b1, b2, name='b')", "--family", "binomial",
            "--fold-by", "id", "--repeats", "8", "--seed", "3");
        var rows = File.ReadLines(Reference).Skip(1).Select(line => Array.ConvertAll(line.Split(','), Outcome.Parse)).ToList();
        var x = MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRowArrays(rows.Select(double[] (row) => [row[4], .. row[1..4]]));
        var result = Vgpencr.Infer(
            new GroupedData(x, rows.Select(row => row[8]), ["c", "a", "b", "b"]) { KeptGroups = ["c"] },
            new()
            {
                Repeats = 8,
                Seed = 3,
                Halves = FoldScheme.Grouped(rows.Select(row => row[0]), 2),
                Estimator = new() { Family = ResponseFamily.Binomial },
            });

        Assert.Equal(outcome.Numbers("significance.csv", "p_value"), result.PValues.Values);
        Assert.Equal(Outcome.Parse(outcome.Column("significance.csv", "own_p_value")[0]), Assert.Single(result.OwnPValues).Value);
        Assert.Equal(outcome.Numbers("intervals.csv", "lower"), result.Intervals.Values.Select(interval => interval.Lower));
        Assert.Equal(2 * result.Intervals[0].Upper, result.Contrast("c", [2]).Upper, 1e-12);
    }

    [Fact]
    public void Both_priors_give_a_kept_factor_the_same_intervals_against_its_first_level()
    {
        Outcome Run(string prior) => Outcome.Of(
            _folder[prior], "infer", Reference, "--formula", "gaussian ~ keep(factor(w) * a) + b1", "--repeats", "2", "--prior", prior);
        var (plain, symmetric) = (Run("horseshoe"), Run("adaptive"));

        Assert.Equal(plain.Column("intervals.csv", "column")[..5], symmetric.Column("intervals.csv", "column")[..5]);
        Assert.All(["estimate", "lower", "upper"], (string column) =>
            Close.Absolute(plain.Numbers("intervals.csv", column)[..5], symmetric.Numbers("intervals.csv", column)[..5], 1e-4));
    }

    [Fact]
    public void Copies_of_each_row_add_nothing_under_fold_by()
    {
        var lines = File.ReadAllLines(Reference);
        double Width(int copies)
        {
            var rows = lines.Skip(1).SelectMany((line, row) => Enumerable.Repeat($"{row},{line}", copies));
            var data = _folder.Write($"{copies}.csv", string.Join('\n', rows.Prepend("row," + lines[0])));
            var outcome = Outcome.Of(
                _folder[$"out{copies}"], "infer", data, "--formula", "gaussian ~ keep(c) + a", "--fold-by", "row", "--repeats", "2");
            return outcome.Numbers("intervals.csv", "upper")[0] - outcome.Numbers("intervals.csv", "lower")[0];
        }

        Assert.Equal(Width(1), Width(5), 1e-5);
    }

    [Fact]
    public void A_coefficient_that_the_data_cannot_tell_has_no_interval()
    {
        var outcome = Outcome.Of(
            _folder["out"], "infer", Reference, "--formula", "gaussian ~ keep(a + b1 + I(a + b1) + c) + b2", "--repeats", "2");

        Assert.Equal([true, true, true, false], outcome.Column("intervals.csv", "lower")[..4].Select(cell => cell == "NA"));
        Assert.Equal([1, 1, 1], outcome.Numbers("significance.csv", "p_value")[..3]);
        Assert.Contains("No interval for a, b1", outcome.Run.Errors);
    }

    [Fact]
    public void A_group_that_separates_is_significant_and_is_warned_of()
    {
        var random = new SeededRandom(1);
        var rows = Enumerable.Range(0, 200).Select(row => string.Create(
            CultureInfo.InvariantCulture,
            $"{(row % 3 == 0 || random.NextUniform() < 0.3 ? 1 : 0)},{(row % 3 == 0 ? 1 : 0)},{random.NextNormal()}"));
        var data = _folder.Write("data.csv", string.Join('\n', rows.Prepend("y,sure,noise")));
        var outcome = Outcome.Of(_folder["out"], "infer", data, "--formula", "y ~ .", "--family", "binomial", "--repeats", "6");

        Assert.InRange(outcome.Numbers("significance.csv", "p_value")[0], 0, 1e-4);
        Assert.Contains("Separation, by sure", outcome.Run.Errors);
    }

    [Fact]
    public void Bad_input_is_refused_and_a_file_of_the_user_is_left_alone()
    {
        string[] job = ["infer", Reference, "--formula", "gaussian ~ a + b1", "--out", _folder.Root];

        Tool.Vgpencr([.. job, "--fold-by", "w"]).Refused("only 3 different values for --fold-by");
        Tool.Vgpencr([.. job, "--level", "95"]).Refused("--level");
        _folder.Write("effects.csv", "mine");
        Tool.Vgpencr([.. job, "--overwrite"]).Refused("effects.csv", "did not write");
        Tool.Vgpencr(["cv", .. job[1..], "--overwrite"]).Succeeded();
        Assert.Equal("mine", File.ReadAllText(_folder["effects.csv"]));
    }
}
