using System.Text.Json;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Strata;

/// <summary>Expected values are those of coxph, survfit and clogit, from tests/Reference/survival.R.</summary>
public sealed class SurvivalReferenceTests
{
    private static readonly Dictionary<string, Case> Cases = JsonSerializer.Deserialize<Dictionary<string, Case>>(
        File.ReadAllText(Repository.File("tests/Reference/survival/expected.json")), JsonSerializerOptions.Web);

    public static TheoryData<string> Cox => [.. Cases.Keys.Where(name => Cases[name].Family == "cox")];

    [Theory]
    [MemberData(nameof(Cox))]
    public void Coefficients_survival_and_C_are_those_of_coxph(string name)
    {
        using var folder = new ScratchFolder();
        var expected = Cases[name];
        using var frame = expected.Load();

        var model = expected.Fit(frame);
        using (var file = File.Create(folder["model.json"]))
        {
            ModelFile.Write(model, file);
        }

        model = ModelFile.Read(folder["model.json"]);
        var scores = Prediction.Score(model, expected.Path, new(), fillsAbsentVariants: false, _ => { }, readsBaselines: true);
        Close.Absolute(expected.Coefficients, model.Coefficients, 1e-5);
        Close.Absolute(
            expected.Survival,
            [.. expected.Rows.SelectMany(row => expected.Times
                .Select(time => (scores.Baselines?[row] ?? model.Baseline).Survival(time, scores.Links[row])))],
            1e-5);
        var pairs = new Concordance(Outcomes.Of(frame));
        Assert.Equal(expected.Concordance, pairs.Concordant(scores.Links) / pairs.Pairs, 1e-6);
    }

    /// <summary>An interval also has corrections for small samples, which coxph lacks.</summary>
    [Theory]
    [MemberData(nameof(Cox))]
    public void Score_residuals_give_the_robust_errors_of_coxph_and_intervals_are_about_as_wide(string name)
    {
        var expected = Cases[name];
        using var frame = expected.Load();
        using var setup = expected.Prepare(
            frame, expected.Options with { IsForInference = true, Validation = new() { Kind = expected.Kind } });

        var refit = Refit(setup);

        var clusters = refit.Rows.Index().GroupBy(row => frame.FoldLabels?[row.Item] ?? row.Item, row => row.Index).ToList();
        double Robust(int column) => refit.Estimates.Multipliers[column] * Math.Sqrt(clusters.Sum(rows =>
            Math.Pow(rows.Sum(row => Vectors.Dot(refit.Inverse.Row(column), refit.Terms.Scores.Row(row))), 2)));
        Close.Relative(expected.Robust, [.. expected.Robust.Select((_, column) => Robust(column))], 1e-5);
        var isRobust = expected.Weights is not null || frame.FoldLabels is not null;

        // Two weighted rows of flchain carry 85% of lambda's variance, and a jackknife there gives 1.25 times coxph's error.
        var widest = !isRobust ? 1.0001 : expected.Table == "flchain" ? 1.4 : 1.3;
        Assert.All(Errors(refit).Zip(isRobust ? expected.Robust : expected.Errors), pair =>
            Assert.InRange(pair.First / pair.Second, 0.9999, widest));
    }

    /// <summary>The last has two sets of 271 rows, whose curvature is Hájek's.</summary>
    [Theory]
    [InlineData("infert", 1e-5)]
    [InlineData("infert-pooled", 1e-5)]
    [InlineData("sets", 1e-5)]
    [InlineData("sets-large", 1e-3)]
    public void Matched_sets_give_the_exact_conditional_fit_of_clogit(string name, double toleranceOfErrors)
    {
        var expected = Cases[name];
        using var frame = expected.Load();
        using var setup = expected.Prepare(frame, expected.Options);

        var model = expected.Fit(frame);

        Close.Absolute(expected.Coefficients, model.Coefficients, 1e-5);
        Close.Relative(expected.Errors, Errors(Refit(setup)), toleranceOfErrors);
        var links = Prediction.Compute(model, expected.Path, new(), _ => { });
        var scores = model.Family.Scores(Outcomes.Of(frame), [], [.. Enumerable.Range(0, frame.RowCount)]);
        Assert.Equal(expected.Deviance, scores.Deviance([], links), 1e-6);
        Assert.Equal(expected.Concordance, scores.Metrics[0].Of(links) / scores.Metrics[0].Weight, 1e-6);
    }

    private static Refit Refit(AnalysisSetup setup) => new(
        setup.Dataset, setup.Options.Fit, default, [.. Enumerable.Range(0, setup.Dataset.Header.RowCount)],
        [.. Enumerable.Range(0, setup.Dataset.Groups.Count)], new Workspace(CorePool.Alone));

    /// <summary>The standard errors that normal intervals of the same width would have.</summary>
    private static double[] Errors(Refit refit) => [.. refit.Estimates.Columns
        .Select(column => refit.Estimates.Of(new Contrast([column], [1])).At(0.95))
        .Select(interval => (interval.Upper - interval.Lower) / (2 * 1.959963985))];

    private sealed record Case(
        string Table, string Family, string Formula, string Ties, string Weights, double[] Coefficients, double[] Errors, double[] Robust,
        double Concordance, double Deviance, int[] Rows, double[] Times, double[] Survival)
    {
        public string Path => Repository.File($"tests/Reference/survival/{Table}.csv");

        public FoldKind Kind => Frame.FoldColumn is null ? FoldKind.Random : FoldKind.Grouped;

        public AnalysisOptions Options => new() { Lambdas = 2, Lambda = 1, Fit = new() { Family = Frame.Family } };

        private FrameOptions Frame => new FrameOptions(Formula)
        {
            Family = Problem.Families.Family.Of(Enum.Parse<ResponseFamily>(Family, true), Enum.Parse<Ties>(Ties ?? "efron", true)),
            WeightColumn = Weights,
        }.WithSpecialTerms();

        public ModelFrame Load() => ModelFrame.Load(Path, Frame, _ => { });

        public AnalysisSetup Prepare(ModelFrame frame, AnalysisOptions options) =>
            AnalysisSetup.Prepare(frame, options, DesignNames.Of(frame.Design, Path), _ => { }, cores: 1, default);

        public Model Fit(ModelFrame frame)
        {
            using var setup = Prepare(frame, Options);
            var analysis = setup.Run(slots: 1, progress: null, default);
            Assert.DoesNotContain(analysis.Warnings, warning => warning.Code != Code.HazardsNotProportional);
            return new(frame.Design, analysis.Model.Intercept, analysis.Model.Totals, "vgpencr", 1, double.NaN)
            {
                Family = Frame.Family,
                Baseline = analysis.Baseline,
            };
        }
    }
}
