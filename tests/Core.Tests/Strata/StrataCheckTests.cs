using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Strata;

/// <summary>The folds, the warnings and the refusals that go with strata and start times.</summary>
public sealed class StrataCheckTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<Diagnostic> _warnings = [];

    /// <summary>R's cox.zph gives karno a p of 0.0002, and finds nothing in the others.</summary>
    [Theory]
    [InlineData("veteran", "Surv(time, status) ~ keep(karno) + keep(trt)", true)]
    [InlineData("veteran", "Surv(time, status) ~ keep(age) + keep(prior)", false)]
    [InlineData("heart", "Surv(start, stop, event) ~ keep(age + year + surgery + transplant) + cluster(id)", false)]
    public void Hazards_that_are_not_proportional_are_reported(string table, string formula, bool drifts)
    {
        using var setup = Prepare(Public(table), formula, ResponseFamily.Cox);

        var found = setup.Run(slots: 1, progress: null, default).Warnings.Where(warning => warning.Code == Code.HazardsNotProportional);

        Assert.Equal(drifts, found.Any(warning => warning.Words().Contains("not proportional in karno (p")));
        Assert.Equal(drifts, found.Any());
    }

    [Fact]
    public void Simulated_cohorts_are_warned_of_only_where_the_ratio_changes() => Assert.Equal(
        [false, false, false, false, true], ((int[])[1, 3, 4, 5, 9]).Select(design => DriftDesign.All[design].IsWarnedOf(seed: 1)));

    [Theory]
    [InlineData("heart", "Surv(start, stop, event) ~ age + transplant", true)]
    [InlineData("heart", "Surv(start, stop, event) ~ age + transplant + cluster(id)", false)]
    [InlineData("flchain", "Surv(age, age + futime/365.25, death) ~ sex + lambda", false)]
    [InlineData("flchain", "Surv(age, age + ceiling((futime + 1)/365.25), death) ~ sex + lambda", false)]
    public void Rows_that_continue_each_other_need_their_subject_in_any_order(string table, string formula, bool warns)
    {
        var lines = File.ReadAllLines(Public(table));
        new SeededRandom(1).Shuffle(lines.AsSpan(1));

        Assert.All([Public(table), _folder.Write("shuffled.csv", string.Join('\n', lines))], (string path) =>
        {
            _warnings.Clear();
            Prepare(path, formula, ResponseFamily.Cox).Dispose();
            Assert.Equal(warns ? [Code.SubjectRows] : [],
                _warnings.Select(warning => warning.Code).Except([Code.NeverAtRisk, Code.ExtremeValue]));
        });
    }

    /// <summary>A subject's rows there have gaps between them, so only their order in the file shows it.</summary>
    [Fact]
    public void The_rows_of_a_Fine_Gray_model_need_their_subject()
    {
        Prepare(Public("finegray"), "Surv(fgstart, fgstop, fgstatus) ~ age + sex", ResponseFamily.Cox, "fgwt").Dispose();

        Assert.Contains(_warnings, warning => warning.Code == Code.SubjectRows);
    }

    [Theory]
    [InlineData("infert", "case ~ induced + spontaneous + keep(age) + strata(stratum)", ResponseFamily.Binomial)]
    [InlineData("veteran", "Surv(time, status) ~ age + keep(celltype) + strata(celltype)", ResponseFamily.Cox)]
    [InlineData("heart", "Surv(start, stop, event) ~ age + keep(surgery) + strata(surgery) + cluster(id)", ResponseFamily.Cox)]
    public void A_kept_term_that_the_strata_absorb_does_not_upset_the_path(string table, string formula, ResponseFamily family)
    {
        using var setup = Prepare(Public(table), formula, family);

        Assert.DoesNotContain(setup.Run(slots: 1, progress: null, default).Warnings, warning => warning.Code == Code.PathInexact);
        Assert.Contains(_warnings, warning => warning.Code == Code.ConstantTerm);
    }

    [Theory]
    [InlineData("case ~ induced + strata(stratum)", ResponseFamily.Binomial)]
    [InlineData("Surv(age, case) ~ induced + strata(stratum)", ResponseFamily.Cox)]
    public void Outer_and_inner_folds_keep_small_sets_whole(string formula, ResponseFamily family)
    {
        using var setup = Prepare(Public("infert"), formula, family);

        var (items, sets) = (setup.Dataset.Items.Divide(new(1, 5, 3, 1, 2, 1)), setup.Dataset.Header.Outcomes.Strata);

        var parts = ((int[][])[items.Training, items.Scored, items.Unused])
            .Select(rows => rows.Select(row => sets[row]).Distinct().Count());
        Assert.Equal(83, parts.Sum());
        Assert.DoesNotContain(0, parts);
    }

    [Theory]
    [InlineData("case ~ induced + strata(stratum) + cluster(spontaneous)", "", "--fold-by would split a matched set")]
    [InlineData("case ~ induced + strata(stratum)", "age", "accepted")]
    [InlineData("case ~ induced + strata(age > 30)", "", "only 2 matched sets")]
    [InlineData("case ~ induced + strata(spontaneous)", "age", "the same weight")]
    [InlineData("case ~ induced + strata(stratum, spontaneous, induced, age, pooled.stratum, case)", "", "uses the response")]
    [InlineData("case ~ induced + cluster(age) + cluster(stratum)", "", "one cluster()")]
    [InlineData("case ~ induced + cluster(age + 1)", "", "name of one column")]
    public void What_would_break_a_set_is_refused(string formula, string weights, string words)
    {
        var refusal = Record.Exception(() => Prepare(Public("infert"), formula, ResponseFamily.Binomial, weights).Dispose());

        Assert.Contains(words, refusal is null ? "accepted" : Assert.IsType<InputException>(refusal).Diagnostic.Words());
    }

    [Fact]
    public void A_matching_variable_is_pointed_out_and_the_dot_leaves_the_sets_out()
    {
        using var setup = Prepare(Public("infert"), "case ~ . + strata(stratum)", ResponseFamily.Binomial);

        Assert.Equal(4, setup.Dataset.Groups.Count);
        Assert.Contains("Constant within every stratum: pooled.stratum, age.", Assert.Single(_warnings).Words());
    }

    [Fact]
    public void Blocks_give_way_to_exact_folds()
    {
        using var setup = Prepare(Public("veteran"), "Surv(time, status) ~ karno + strata(celltype)", ResponseFamily.Cox, blocks: true);

        Assert.False(setup.Options.SumsLikelihood);
        Assert.Equal(Code.IdleOption, Assert.Single(_warnings).Code);
    }

    [Fact]
    public void The_library_fits_strata_and_needs_one_for_survival()
    {
        var design = FollowUpDesign.All[1];
        var (study, row) = (design.Draw(seed: 1, hasSignal: true), new double[81]);

        var result = Vgpencr.CrossValidate(study.Data, new() { Folds = study.Folds(3), Estimator = design.Options });

        Assert.Contains("g4", result.Model.SelectedGroups);
        Assert.Empty(result.Warnings);
        Assert.InRange(result.Model.SurvivalInStratum("3", row, 1.5), 0.3, result.Model.SurvivalInStratum("0", row, 1.5) - 0.1);
        Assert.Throws<InvalidOperationException>(() => result.Model.Survival(row, 1));
        Assert.Throws<ArgumentException>(() => result.Model.SurvivalInStratum("4", row, 1));
        Assert.Throws<ArgumentException>(() =>
            Vgpencr.Fit(FollowUpDesign.All[3].Draw(1, true).Data, new() { Family = ResponseFamily.Poisson }));
    }

    public void Dispose() => _folder.Dispose();

    private static string Public(string table) => Repository.File($"tests/Reference/survival/{table}.csv");

    private AnalysisSetup Prepare(string path, string formula, ResponseFamily family, string weights = "", bool blocks = false)
    {
        var given = new FrameOptions(formula) { Family = Family.Of(family), WeightColumn = weights is "" ? null : weights }
            .WithSpecialTerms();
        using var frame = ModelFrame.Load(path, given, _warnings.Add);
        var folds = new FoldOptions
        {
            Folds = 3,
            Kind = given.FoldColumn is null ? FoldKind.Random : FoldKind.Grouped,
            Partition = blocks ? PartitionChoice.Blocks : PartitionChoice.Auto,
        };
        var options = new AnalysisOptions { Lambdas = 2, Fit = new() { Family = given.Family }, Validation = folds };
        return AnalysisSetup.Prepare(frame, options, DesignNames.Of(frame.Design, path), _warnings.Add, cores: 1, default);
    }
}
