using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Estimation.Sets;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Tests.Inference;

public sealed class CredibleSetTests
{
    private readonly SeededRandom _random = new(24);

    [Fact]
    public void What_a_group_adds_in_place_of_another_is_what_least_squares_gives()
    {
        int[] sizes = [2, 3, 1, 4, 2, 1];
        var (layout, shared) = (new GroupLayout(sizes, [true, false, false, false, false, false]), Normals(80));
        var columns = Enumerable.Range(0, layout.Columns).Select(_ => shared + Normals(80)).ToArray();

        // The third group of the rest is collinear within itself, and shares a direction with the fourth.
        (columns[9], columns[10]) = (columns[6] - columns[7], 3 * columns[8]);
        var y = columns[2] + columns[8] + Normals(80);
        var groups = Whitened(columns, layout, y);
        var added = new AddedGroups(groups, new(CorePool.Alone));
        var (chiSquared, ranks) = (new double[5], new int[5]);
        added.SetModel([3, 0, 1]);
        added.Test(without: 0, chiSquared, ranks);

        double Squares(params int[] members)
        {
            var x = CreateMatrix.DenseOfColumnVectors(members.SelectMany(group => columns[layout.Start(group)..layout.Start(group + 1)]));
            return Math.Pow((y - (x * x.PseudoInverse() * y)).L2Norm(), 2);
        }

        double Expected(int group) =>
            (80 - 1 - 2 - 3 - 1 - (ranks[group - 1] / 2.0)) * Math.Log(Squares(0, 2, 4) / Squares(0, 2, 4, group));
        Assert.Equal([3, 0, 2, 0, 1], ranks);
        Close.Absolute([Expected(1), 0, Expected(3), 0, Expected(5)], chiSquared, 1e-5);
    }

    [Fact]
    public void One_effect_is_shared_out_by_the_Bayes_factors()
    {
        var (shared, rows) = (Normals(400), 400);
        Vector<double>[] columns = [.. Enumerable.Range(0, 4).Select(_ => shared + (0.08 * Normals(rows)))];
        var y = (0.5 * shared) + Normals(rows);
        var groups = Whitened(columns, new([1, 1, 1, 1], new bool[4]), y);

        var sweeps = new CarrierSampler(groups, population: 100_000, inflation: 1, new(CorePool.Alone)).Run([2]);
        var set = Assert.Single(CredibleSets.Of(groups, sweeps, level: 0.999));

        var factors = columns.Select(x => -(rows - 2.5) * Math.Log(1 - (Math.Pow(x * y, 2) / (x * x) / (y * y))))
            .Select(chiSquared => Math.Exp(chiSquared / 2) / Math.Sqrt(chiSquared)).ToArray();
        Assert.Equal(4, set.Groups.Length);
        Close.Absolute([.. set.Groups.Select(group => factors[group] / factors.Sum())], set.Probabilities, 1e-3);
    }

    [Fact]
    public void Two_correlated_effects_get_a_set_each_and_not_one_for_the_column_between_them()
    {
        var shared = Normals(1500);
        Vector<double> first = shared + (0.6 * Normals(1500)), second = shared + (0.6 * Normals(1500));
        var between = first + second + (0.7 * Normals(1500));

        var result = Infer([between, first, Normals(1500), second, 2 * second], (0.4 * (first + second)) + Normals(1500));

        Assert.Equal(["x1", "x3 x4"], Names(result).Order());
    }

    [Theory]
    [InlineData(PosteriorKind.Full)]
    [InlineData(PosteriorKind.Screened)]
    public void All_of_many_copies_are_found_in_a_wide_design(PosteriorKind posterior)
    {
        var columns = Enumerable.Range(0, 1000).Select(_ => Normals(100)).ToArray();
        int[] copies = [.. Enumerable.Range(0, 30).Select(copy => 33 * copy)];
        Array.ForEach(copies, copy => columns[copy] = columns[0]);

        var result = Infer(columns, (1.2 * columns[0]) + Normals(100), new() { Posterior = posterior });

        Assert.Equal(copies.Select(copy => $"x{copy}").Order(), Assert.Single(result.Sets).Groups.Order());
        Assert.All(result.Sets[0].Probabilities, probability => Assert.Equal(1 / 30.0, probability, 1e-3));
    }

    [Fact]
    public void A_set_whose_rivals_find_no_room_is_withheld_with_a_warning()
    {
        var cause = Normals(1001);
        var others = Enumerable.Range(0, 200).Select(_ => Normals(1001));

        var result = Infer([.. Enumerable.Repeat(cause, Candidates.MostColumns + 400), .. others], (3 * cause) + Normals(1001));

        Assert.Empty(result.Sets);
        Assert.Contains(result.Warnings, warning => warning.Contains("but no credible set for it"));
    }

    [Fact]
    public void An_effect_of_what_all_groups_share_gets_a_warning_and_no_set()
    {
        var ancestry = Normals(400);

        var result = Infer([.. Enumerable.Range(0, 200).Select(_ => ancestry + (2 * Normals(400)))], ancestry + Normals(400));

        Assert.Empty(result.Sets);
        Assert.Contains(result.Warnings, warning => warning.Contains("no credible sets, as no group stands out"));
    }

    [Fact]
    public void One_effect_in_a_smooth_spectrum_is_not_taken_for_a_background()
    {
        var spectrum = new List<Vector<double>> { Normals(60) };
        while (spectrum.Count < 80)
        {
            spectrum.Add((0.999 * spectrum[^1]) + (0.045 * Normals(60)));
        }

        Assert.Contains("x40", Assert.Single(Infer([.. spectrum], (2 * spectrum[40]) + Normals(60)).Sets).Groups);
    }

    [Fact]
    public void A_group_with_noisy_rows_takes_no_evidence_from_the_others()
    {
        Vector<double> exposed = CreateVector.Dense(2000, row => row < 60 ? 1.0 : 0), first = Normals(2000), second = Normals(2000);
        var y = (6 * exposed) + (0.2 * (first + second)) + Normals(2000).PointwiseMultiply(1 + (5 * exposed));

        Assert.Equal(["x0", "x1", "x2"], Names(Infer([exposed, first, second, Normals(2000)], y)).Order());
    }

    [Fact]
    public void A_kept_confounder_leaves_its_proxy_no_set()
    {
        var (confounder, cause) = (Normals(500), Normals(500));
        Vector<double>[] columns = [confounder, confounder + (0.5 * Normals(500)), cause];

        Assert.Equal(["x2"], Names(Infer(columns, confounder + cause + Normals(500), kept: ["x0"])));
    }

    [Theory]
    [InlineData(0.0, true)]
    [InlineData(1.5, false)]
    public void Clusters_leave_sets_only_where_their_rows_are_independent(double clusterEffect, bool hasSets)
    {
        var (x, shifts) = (Normals(600), Normals(100));
        var y = x + Normals(600) + CreateVector.Dense(600, row => clusterEffect * shifts[row / 6]);

        var result = Infer([x, Normals(600)], y, halves: FoldScheme.Grouped(Enumerable.Range(0, 600).Select(row => row / 6), 2));

        Assert.Equal(hasSets ? ["x0"] : [], Names(result));
        Assert.Equal(!hasSets, result.Warnings.Any(warning => warning.Contains("no credible sets, as they need independent rows")));
    }

    /// <summary>Weights that say nothing of the noise waste rows, and a set that took them at their word would be too sure.</summary>
    [Fact]
    public void Sampling_weights_do_not_make_sets_too_sure()
    {
        var sets = Enumerable.Range(0, 40).SelectMany(_ =>
        {
            var shared = Normals(1000);
            Vector<double>[] columns = [.. Enumerable.Range(0, 6).Select(_ => shared + (0.12 * Normals(1000)))];
            return Infer(columns, (0.7 * columns[0]) + Normals(1000), weights: [.. Normals(1000).Select(z => Math.Exp(z))]).Sets;
        }).ToList();

        Assert.InRange(sets.Count, 36, 40);
        Assert.InRange(sets.Count(set => !set.Groups.Contains("x0")), 0, 4);
    }

    [Fact]
    public void One_outlier_in_a_rare_dummy_gets_no_set()
    {
        var (rare, y) = (CreateVector.Dense(400, row => row < 5 ? 1.0 : 0), Normals(400));
        y[0] = 20;

        Assert.Empty(Infer([rare, Normals(400)], y).Sets);
    }

    [Fact]
    public void Many_small_effects_get_no_sets_and_a_large_one_among_them_does()
    {
        var families = Enumerable.Range(0, 300).Select(_ => Normals(15)).ToArray();
        Vector<double>[] columns = [.. families.Select(means => CreateVector.Dense(300, row => means[row / 20]) + Normals(300))];
        var y = columns.Skip(1).Aggregate(Normals(300) + columns[0], (sum, column) => sum + (0.08 * _random.NextNormal() * column));

        Assert.Equal(["x0"], Names(Infer(columns, y)));
    }

    private static IEnumerable<string> Names(InferenceResult result) => result.Sets.Select(set => string.Join(' ', set.Groups.Order()));

    private static InferenceResult Infer(
        Vector<double>[] columns, Vector<double> y, VgpencrOptions estimator = null, string[] kept = null, FoldScheme halves = null,
        double[] weights = null) => Vgpencr.Infer(
        new(CreateMatrix.DenseOfColumnVectors(columns), y, columns.Select((_, column) => $"x{column}"))
        {
            KeptGroups = kept ?? [],
            Weights = weights,
        },
        new() { Repeats = 1, Estimator = estimator ?? new(), Halves = halves ?? FoldScheme.Random(2) });

    private static WhitenedGroups Whitened(Vector<double>[] columns, GroupLayout layout, Vector<double> y)
    {
        var (lease, standard) = (new Reusable<DenseMatrix>(new()).Take(), y * Math.Sqrt(y.Count) / y.L2Norm());
        lease.Value.ResizeSquare(columns.Length).Clear();
        foreach (var (row, column) in columns.Index())
        {
            Array.ConvertAll(columns, other => other * column).CopyTo(lease.Value.Row(row));
        }

        var form = new GramForm(y.Count, Array.ConvertAll(columns, column => column * standard), lease);
        return new(new TrainingSet(default, new Scaling(layout, [], [], [], 1), form, null), new(CorePool.Alone));
    }

    private Vector<double> Normals(int count) => CreateVector.Dense(count, _ => _random.NextNormal());
}
