using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Reading in parts, with the orders run in this process, against the same rows in one file.</summary>
public sealed partial class ReadingTests : IDisposable
{
    private const int Rows = 3000;
    private const string Header = "y,x,skew,tied,g,code,flag,gap,w,subject,fold,far";

    private readonly ScratchFolder _scratch = new();

    /// <summary>Sorted by x, so that no part is like the whole, with levels and extremes that only a few rows have.</summary>
    private static string[][] Cells()
    {
        var random = new Random(5);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return [.. Enumerable.Range(0, Rows).Select(row =>
        {
            var (x, skew) = (-2 + (4.0 * row / Rows) + (0.0001 * Normal()), Math.Exp(3 * Normal()));
            var g = row == 1777 ? "rare" : row is 5 or 6 ? "dropped" : ((string[])["b", "a", "C"])[random.Next(row < 900 ? 2 : 3)];
            object[] cells =
            [
                row % 97 == 5 || row == 6 ? "NA" : Math.Sin(2 * x) + (g == "a" ? 1 : 0) + Normal(), x, skew,
                Math.Max(0, random.Next(-3, 9)), g,
                row < 1500 ? "042" : row % 2 == 0 ? "42" : "7", row % 3 == 0 ? "TRUE" : "FALSE", row is > 2000 and < 2400 ? "" : Normal(),
                row % 50 == 0 ? 0 : 1 + random.Next(3), $"s{random.Next(400)}", 1 + (row * 7 % 4), 1e9 + Normal(),
            ];
            return Array.ConvertAll(cells, cell => Convert.ToString(cell, CultureInfo.InvariantCulture));
        })];
    }

    [Theory]
    [InlineData("y ~ ns(x, df=5) + bs(skew, df=6) + ns(tied, df=6) + g + flag + gap")]
    [InlineData("y ~ ns(x, df=3, Boundary.knots=c(-1, 1)) + ns(log(skew), df=4) + factor(code) + factor(tied)")]
    [InlineData("scale(y) ~ poly(x, 4) + poly(far, 2) + scale(skew) + ns(scale(gap), df=3) + offset(scale(tied))")]
    [InlineData("y ~ cut(x, 4) * flag + relevel(factor(g), ref='rare') + cut(scale(gap), c(-1, 0, 1)) + interaction(flag, code)")]
    [InlineData("y ~ ifelse(flag, gap, 0) + I(g == 'rare') + I(code %in% c('042', 7)) + ifelse(x > 1.99, g, 'other') + is.na(gap)")]
    [InlineData("y ~ vc(gap, x, df=6) + keep(x) + I(2 * x + 1) + I(skew * 0) + factor(round(x))")]
    [InlineData("y ~ g * x + flag * factor(fold) + g:flag", "adaptive")]
    [InlineData("y ~ ns(x, df=4) + g", "weights")]
    [InlineData("y ~ ns(x, df=4) + g", "subject")]
    [InlineData("y ~ ns(x, df=4) + g", "fold")]
    [InlineData("y ~ ns(x, df=4) + factor(code)", "code")]
    public void Parts_give_the_design_the_warnings_and_the_blocks_of_one_file(string formula, string twist = "")
    {
        WriteTable(Cells());
        var (frame, options) = Job(formula, twist);
        var warnings = new List<Diagnostic>();
        using var whole = ModelFrame.Load(_scratch["whole/table"], frame, warnings.Add);
        using var expected = AnalysisSetup.Prepare(whole, options, DesignNames.Of(whole.Design, "table"), warnings.Add, 1, default);

        var plan = Read(frame, options, seed: 1);
        using var actual = plan.Data.Setup;
        AssertAlike(ModelText(whole.Design), ModelText(plan.Data.Design));
        Assert.Equal(warnings.Select(Placeless), plan.Warnings.Select(Placeless));
        Assert.Equal((expected.Options, whole.RowsDropped), (actual.Options, plan.Data.RowsDropped));
        Assert.Equal(expected.Dataset.Items.Labels, actual.Dataset.Items.Labels);
        var (own, theirs) = (new DenseMatrix(), new DenseMatrix());
        for (var block = 0; block <= expected.Dataset.Items.ItemCount; block++)
        {
            expected.Dataset.ReadTriangle(block * expected.Dataset.TriangleBytes, theirs);
            actual.Dataset.ReadTriangle(block * expected.Dataset.TriangleBytes, own);
            foreach (var (i, j) in Enumerable.Range(0, own.Rows).SelectMany(i => Enumerable.Range(i, own.Rows - i).Select(j => (i, j))))
            {
                // The column far has seven digits to spare.
                Assert.Equal(
                    theirs[i, j], own[i, j], (formula.Contains("far") ? 1e-5 : 1e-11) * (1e-9 + Math.Sqrt(theirs[i, i] * theirs[j, j])));
            }
        }

        using var again = Read(frame, options, seed: 2).Data.Setup;
        Assert.Equal(actual.Dataset.Store.ComputeHash(), again.Dataset.Store.ComputeHash());
    }

    [Fact]
    public void The_knots_are_the_whole_columns_quantiles_to_the_bit()
    {
        var cells = Cells();
        WriteTable(cells);
        var (frame, options) = Job("x ~ ns(skew, df=3)");
        var data = Read(frame, options, seed: 1).Data;
        data.Setup.Dispose();

        // R's type 7 for 3,000 values: ranks 999⅔ and 1999⅓.
        double[] sorted = [.. cells.Select(row => double.Parse(row[2], CultureInfo.InvariantCulture)).Order()];
        var (lower, upper) = (sorted[999] + ((sorted[1000] - sorted[999]) * 2 / 3), sorted[1999] + ((sorted[2000] - sorted[1999]) / 3));
        Assert.Equal(
            [sorted[0], lower, upper, sorted[^1]],
            ((SplineBasis)data.Design.Features.Single().Basis).Knots);
    }

    [Theory]
    [InlineData("y ~ x + skew", 2, "<LOD", "part-10.csv, row 501 (line 502): column 'skew' has '<LOD', which is not a number as 2,999")]
    [InlineData("y ~ x + log(skew)", 2, "0", "part-10.csv, row 501 (line 502): column 'skew' is 0, so log(skew) is not a finite")]
    [InlineData("y ~ x + ns(skew, df=3)", 2, "Inf", "part-10.csv, row 501 (line 502): column 'skew' is")]
    [InlineData("y ~ x + g", 8, "-1", "part-10.csv, row 501 (line 502): column 'w' has '-1'")]
    public void One_bad_cell_is_refused_by_its_part_and_row(string formula, int column, string cell, string message)
    {
        var cells = Cells();
        (cells[2900][column], cells[2900][8]) = (cell, column == 8 ? cell : "1");
        WriteTable(cells);
        var (frame, options) = Job(formula, "weights");
        Assert.Contains("table/" + message, Assert.Throws<InputException>(() => Read(frame, options, seed: 1)).Message);
    }

    [Theory]
    [InlineData("y ~ factor(x)", "too many columns or levels")]
    [InlineData("I(y * 0) ~ x", "nothing to fit")]
    public void What_an_excerpt_cannot_stand_for_is_left_to_one_process(string formula, string obstacle)
    {
        WriteTable([.. Cells(), .. Enumerable.Range(0, 2100).Select(row => $"1,{row},1,1,a,7,TRUE,1,1,s,1,1".Split(','))]);
        var (frame, options) = Job(formula);
        var plan = Read(frame, options, seed: 1);
        Assert.Null(plan.Data);
        Assert.Contains(obstacle, plan.Obstacle.ToString());
    }

    [SkippableFact]
    public void A_data_root_admits_only_what_lies_under_it_after_links()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        Array.ForEach(["root/sub", "root2", "other"], name => Directory.CreateDirectory(_scratch[name]));
        Directory.CreateSymbolicLink(_scratch["alias"], "root");
        Directory.CreateSymbolicLink(_scratch["root/out"], "../other");
        File.CreateSymbolicLink(_scratch["root/sub/in.csv"], "../a.csv");
        File.CreateSymbolicLink(_scratch["root/up.csv"], "out/../a.csv");
        File.CreateSymbolicLink(_scratch["root/loop.csv"], "loop.csv");
        var root = DataRoot.Under(_scratch["alias"]);

        Array.ForEach(["root/a.csv", "alias/sub/b.csv", "root/sub/in.csv"], name => root.Require(_scratch[name]));
        Assert.All(
            ["root2/a.csv", "root/../a.csv", "root/out/a.csv", "root/up.csv", "root/loop.csv"],
            name => Assert.Throws<UnitDeclinedException>(() => root.Require(_scratch[name])));
    }

    public void Dispose() => _scratch.Dispose();

    private static (FrameOptions, AnalysisOptions) Job(string formula, string twist = "")
    {
        var kind =
            twist switch { "subject" => FoldKind.Grouped, "fold" => FoldKind.Given, "code" => FoldKind.Stratified, _ => FoldKind.Random };
        var prior = twist == "adaptive" ? PriorKind.Adaptive : PriorKind.Horseshoe;
        var frame = new FrameOptions(formula)
        {
            Prior = prior,
            WeightColumn = twist == "weights" ? "w" : null,
            FoldColumn = kind == FoldKind.Random ? null : (UserOption.FoldBy, twist),
        };
        var options = new AnalysisOptions { Validation = new FoldOptions { Folds = 4, Kind = kind, Partition = PartitionChoice.Blocks } };
        return (frame, options with { Fit = options.Fit with { Prior = prior }, PredictsHeldOut = true });
    }

    private static string ModelText(Design design)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(
            new Model(design, 0, [.. Enumerable.Range(1, design.Layout.Columns).Select(column => 1.0 * column)], "", 0, 0), stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static void AssertAlike(string expected, string actual)
    {
        Assert.Equal(Fraction().Replace(expected, "#"), Fraction().Replace(actual, "#"));
        double[] Numbers(string text) =>
            [.. Fraction().Matches(text).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];
        var spare = expected.Contains("\"far\"") ? 1e-6 : 1e-11;
        Assert.All(
            Numbers(expected).Zip(Numbers(actual)), pair => Assert.Equal(pair.First, pair.Second, spare * (1 + Math.Abs(pair.First))));
    }

    private static string Placeless(Diagnostic warning) => Place().Replace(warning.Text.ToString(), "");

    [GeneratedRegex(@"-?\d+(\.\d+)?(E[-+]\d+)?")]
    private static partial Regex Fraction();

    /// <summary>Also the count of far values and their weight, as each batch judges by a sample of its own what is far.</summary>
    [GeneratedRegex(@"(table\S*, )?row \d+( \(line \d+\))?( and \d+ more make it \S+)?")]
    private static partial Regex Place();

    /// <summary>In uneven parts, one of them with a header alone, and in one file of the same name.</summary>
    private void WriteTable(string[][] cells)
    {
        int[] starts = [0, 700, 700, 703, 1500, 2400, cells.Length];
        Array.ForEach(["whole", "table"], name => Directory.CreateDirectory(_scratch[name]));
        void Write(string name, string[][] rows) =>
            File.WriteAllLines(_scratch[name], [Header, .. rows.Select(row => string.Join(',', row))]);
        Write("whole/table", cells);
        for (var part = 0; part + 1 < starts.Length; part++)
        {
            Write($"table/part-{5 + part}.csv", cells[starts[part]..starts[part + 1]]);
        }
    }

    /// <summary>Each order goes to one of three workers, and the answers come back in any order.</summary>
    private ReadingPlan Read(FrameOptions frame, AnalysisOptions options, int seed)
    {
        var (plan, random) = (ReadingChoice.Plan(_scratch["table"], frame, options, "").Plan, new Random(seed));
        using var job = new ReadingJob(plan);
        using var closing = new CancellationTokenSource();
        var workers = Enumerable.Range(1, 3).Select(slots => ReadingRunner.Load(plan.Input, slots, DataRoot.Anywhere, closing.Token)())
            .ToList();
        for (var ready = job.Start().ToList(); ready.Count > 0;)
        {
            var unit = ready[random.Next(ready.Count)];
            ready.Remove(unit);
            ready.AddRange(job.Accept(unit.Id, workers[random.Next(workers.Count)].Run(job.OrderFor(unit.Id), default).Result));
        }

        closing.Cancel();
        return plan;
    }
}
