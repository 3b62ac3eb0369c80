using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Screening;

public sealed class ScreeningTests
{
    private static readonly Split FirstFold = new(Seed: 1, Folds: 4, InnerFolds: 0, Repeat: 1, Fold: 1, InnerFold: 0);
    private static readonly FitOptions Screened = new() { Posterior = PosteriorKind.Screened, PathTolerance = 1e-11 };
    private static readonly AnalysisOptions FiveFolds = new() { Lambdas = 40, Fit = Screened, Validation = new FoldOptions { Folds = 5 } };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 15)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Dense_and_sparse_columns_give_the_fit_that_rows_give(int seed)
    {
        var (sample, options) = (Thinned(Sample.Awkward(seed)), Screened with { Posterior = PosteriorKind.Full });
        var split = seed % 2 == 0 ? FirstFold : FirstFold with { InnerFolds = 3, InnerFold = 2 };
        var grid = sample.Run(DatasetStorage.RowsAndMoments, new WorkOrder(UnitKind.Posterior, split, options, null, [])).Posterior.Grid;
        var order = new WorkOrder(UnitKind.Fit, split, options, null, grid.Values(10));

        Close.Relative(sample.Run(DatasetStorage.RowsAndMoments, order).Path.Losses,
            sample.Run(DatasetStorage.Columns, order).Path.Losses, 1e-8);
    }

    [Fact]
    public void A_groups_score_is_the_normal_quantile_of_its_weighted_F_test_on_the_training_rows()
    {
        var sample = Thinned(Sample.Random(seed: 2, rowCount: 400, [1, 4, 2, 7, 3], correlation: 0.2));
        sample = sample with { Weights = [.. sample.Rows.Select((_, row) => row % 2 == 0 ? 0.5 : 1.5)] };
        int[] rows = [.. Enumerable.Range(0, 400).Where(row => row % 8 < 6)];
        var mean = rows.Sum(row => sample.Weights[row] * sample.Response[row]) / rows.Length;
        double[] residuals = [.. sample.Response.Select(value => value - mean)];

        var scores = new GroupScores(new ColumnStore(sample.ToDataset(DatasetStorage.Columns)), rows, default)
            .Best(residuals, members: [0], count: 5).ToDictionary();

        Assert.DoesNotContain(0, scores.Keys);
        foreach (var group in Enumerable.Range(1, 4))
        {
            var (start, size) = (sample.Groups.Start(group), sample.Groups.Size(group));
            var x = Matrix<double>.Build.Dense(rows.Length, size + 1, (row, column) =>
                Math.Sqrt(sample.Weights[rows[row]]) * (column == size ? 1 : sample.Rows[rows[row]][start + column]));
            var y = Vector<double>.Build.Dense(rows.Length, row => Math.Sqrt(sample.Weights[rows[row]]) * residuals[rows[row]]);
            var unexplained = Math.Pow((y - (x * x.QR().Solve(y))).L2Norm() / y.L2Norm(), 2);
            var pValue = Beta.CDF((rows.Length - 1 - size) / 2.0, size / 2.0, unexplained);
            Assert.Equal(-Normal.InvCDF(0, 1, pValue), scores[group], 0.06);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1e6)]
    public void Held_out_responses_reach_neither_the_working_set_nor_the_fit(double disturbance)
    {
        var sample = Thinned(Sample.Random(seed: 7, rowCount: 80, [.. Enumerable.Repeat(2, 300)], 0.2)) with
        {
            FoldLabels = [.. Enumerable.Range(0, 80).Select(row => row % 4)],
        };
        var changed = sample with { Response = [.. sample.Response.Select((y, row) => row % 4 == 0 ? y * disturbance * (row % 7) : y)] };
        var order = new WorkOrder(UnitKind.Posterior, FirstFold, Screened, null, []);

        var (first, second) = (sample.Run(DatasetStorage.Columns, order).Posterior, changed.Run(DatasetStorage.Columns, order).Posterior);

        Assert.Equal(first.Problem.WorkingSet, second.Problem.WorkingSet);
        Close.Relative(first.Problem.Weights, second.Problem.Weights, 1e-7);
        Close.Relative(first.Problem.Region.Precisions, second.Problem.Region.Precisions, 1e-7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void On_its_working_set_the_posterior_is_the_textbook_one(bool hasWeights)
    {
        var sample = Sample.Random(seed: 3, rowCount: 90, [.. Enumerable.Repeat(3, 200)]);
        sample = sample with
        {
            Groups = new GroupLayout([.. Enumerable.Repeat(3, 200)], [.. Enumerable.Range(0, 200).Select(group => group == 77)]),
            Weights = hasWeights ? [.. sample.Rows.Select((_, row) => 1.0 + (row % 3))] : null,
        };

        var analysis = sample.Analyse(new AnalysisOptions { Fit = Screened, Lambdas = 5 });

        var set = analysis.WorkingSet;
        var part = sample with
        {
            Rows = [.. sample.Rows.Select(row => set.SelectMany(group => row.AsSpan(3 * group, 3).ToArray()).ToArray())],
            Groups = new GroupLayout([.. set.Select(_ => 3)], [.. set.Select(group => group == 77)]),
        };
        Assert.Superset(new HashSet<int> { 0, 77 }, set.ToHashSet());
        Close.Absolute(new Textbook(part, Screened, analysis.Posterior.Elbo.Length).Elbo, analysis.Posterior.Elbo, 1e-6);
        Assert.All(analysis.Path, solution => Assert.Subset(set.ToHashSet(), analysis.SelectedGroups(solution).ToHashSet()));
    }

    [Theory]
    [InlineData("vgpencr", 1, false)]
    [InlineData("vgpencr", 3, true)]
    [InlineData("vpencr", 2, true)]
    public void It_finds_three_effects_among_thousands_of_columns(string method, int segments, bool isNested)
    {
        var sample = Sample.Random(seed: 4, rowCount: 300, [.. Enumerable.Repeat(1, 3000)]);
        var folds = new FoldOptions { Folds = 5, IsNested = isNested, InnerFolds = 3 };

        var analysis = sample.Analyse(
            FiveFolds with { Segments = segments, Validation = folds, Fit = Screened with { Method = Method.Named(method) } });

        Assert.Equal([0, 1, 2], analysis.SelectedGroups(analysis.Model));
        Close.Absolute([2, -1, 0.5], analysis.Model.Coefficients[..3], 0.2);
        Assert.Equal([1, 1, 1], analysis.Validation.Frequencies[..3]);
        Assert.InRange((analysis.Validation.NestedErrors?[SelectionRule.Min] ?? analysis.Validation.RepeatErrors)[0], 0.8, 1.25);
    }

    [Fact]
    public void A_column_that_matters_only_given_another_is_found()
    {
        // The response does not correlate with column 500 at all, which takes the noise out of column 0.
        var plain = Sample.Random(seed: 5, rowCount: 200, [.. Enumerable.Repeat(1, 1000)]);
        var masked = plain with { Rows = [.. plain.Rows.Select(row => (double[])[row[0] + row[500], .. row[1..]])] };

        Assert.InRange(masked.Analyse(FiveFolds).Model.Coefficients[500], -2.2, -1.7);
    }

    [Fact]
    public void Pure_noise_gives_a_model_with_hardly_a_group()
    {
        var sizes = Enumerable.Range(1, 10).Select(seed =>
        {
            var unrelated = Sample.Random(-seed, 100, [3]).Response;
            var noise = Sample.Random(seed, 100, [.. Enumerable.Repeat(2, 500)]) with { Response = unrelated };
            var analysis = noise.Analyse(FiveFolds);
            return analysis.SelectedGroups(analysis.Model).Count();
        });

        Assert.InRange(sizes.Order().ElementAt(5), 0, 1);
    }

    [Fact]
    public void Clear_effects_that_find_no_room_are_reported()
    {
        // The second effect is clear only once the first is fitted, whose group fills the room.
        int[] sizes = [ForwardScreening.MostColumns, 1, 1];
        var plain = Sample.Random(seed: 6, rowCount: 30, sizes);
        var crowded = plain with
        {
            Rows = [.. plain.Rows.Select(row =>
                (double[])[.. row[..^2].Select((_, column) => column % 16 == 0 ? row[0] : 0), row[1], row[2]])],
            Response = [.. plain.Rows.Select(row => (100 * row[0]) + row[1])],
        };

        var analysis = crowded.Analyse(new AnalysisOptions { Fit = Screened, Lambdas = 2 });

        Assert.Equal([0], analysis.WorkingSet);
        Assert.Contains(analysis.Warnings, warning => warning.Code == Code.WorkingSetFull);
    }

    [Theory]
    [InlineData(200, 600, false)]
    [InlineData(1003, 666, false)]
    [InlineData(400, 640, false)]
    [InlineData(200, 2500, false)]
    [InlineData(1_000_000, 2000, false)]
    [InlineData(20_000, 1000, true)]
    [InlineData(2000, 10_000, true)]
    [InlineData(200, 20_000, true)]
    [InlineData(40, 1200, true)]
    public void Auto_screens_where_the_full_posterior_is_dear_or_unsafe(int rows, int columns, bool isScreened) => Assert.Equal(
        isScreened ? PosteriorKind.Screened : PosteriorKind.Full,
        StorageChoice.PosteriorOf(new AnalysisOptions { Validation = new FoldOptions() }, rows, columns));

    [Fact]
    public void Packed_calls_unpack_flip_and_count_as_the_format_says()
    {
        var (random, codes) = (new SeededRandom(1), new byte[Genotypes.Bytes(203)]);
        codes = [.. codes.Select(_ => (byte)random.NextIndex(256))];
        double[] expected = [.. Enumerable.Range(0, 203).Select(row => new[] { 2, 0.5, 1, 0 }[(codes[row / 4] >> (2 * (row % 4))) % 4])];
        var values = new double[203];

        Genotypes.Unpack(codes, missing: 0.5, shift: 0, values);
        Assert.Equal(expected, values);
        Assert.Equal(expected.Where(value => value != 0.5).Average(), Genotypes.Mean(codes, 203), 1e-14);

        Genotypes.Flip(codes);
        Genotypes.Unpack(codes, missing: 1.5, shift: 0, values);
        Assert.Equal(expected.Select(value => 2 - value), values);
    }

    [Fact]
    public void A_working_set_recalls_its_cycles_only_for_the_same_rows_and_scales()
    {
        var store = new ColumnStore(Thinned(Sample.Random(seed: 3, rowCount: 80, [2, 1, 3], 0.2)).ToDataset(DatasetStorage.Columns));
        var (used, workspace) = (ColumnSubset.Of(store, [0, 1, 2]), new Workspace(CorePool.Alone));
        double[] Cycle(ColumnSubset subset, int rows, bool standardize)
        {
            var items = new SplitItems([.. Enumerable.Range(0, rows)], [], []);
            var (_, form) = subset.LeastSquares(items, subset.HoldOut([], workspace), standardize, workspace);
            var system = subset == used && form.Solved is { } solved ? solved.NewSystem(form, workspace) : form.NewRidgeSystem(workspace);
            var (logDeterminant, diagonal) = (system.Solve([1, 1, 2, 3, 3, 3]), new double[6]);
            system.InverseDiagonal(diagonal);
            return [logDeterminant, system.Residual, .. system.Mean, .. diagonal, system.InverseForm([1, 2, 3, 4, 5, 6])];
        }

        foreach (var (rows, standardize) in ((int, bool)[])[(60, true), (60, true), (60, false), (60, true), (70, true)])
        {
            Assert.Equal(Cycle(ColumnSubset.Of(store, [0, 1, 2]), rows, standardize), Cycle(used, rows, standardize));
        }
    }

    /// <summary>Every third column becomes sparse.</summary>
    private static Sample Thinned(Sample sample) => sample with
    {
        Rows = [.. sample.Rows.Select((row, at) =>
            row.Select((value, column) => column % 3 == 2 && (at + column) % 5 > 0 ? 0 : value).ToArray())],
    };
}
