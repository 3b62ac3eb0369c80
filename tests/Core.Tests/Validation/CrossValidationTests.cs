using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Validation;

/// <summary>Expected values come from the long way round: a separate analysis of each training set's own rows.</summary>
public sealed class CrossValidationTests
{
    private static readonly Sample Data = Sample.Random(seed: 5, rowCount: 90, [1, 2, 3, 2, 4, 1], correlation: 0.4);
    private static readonly FitOptions Tight = new() { PathTolerance = 1e-11 };

    [Fact]
    public void The_rules_follow_their_definitions_on_a_curve_worked_by_hand()
    {
        // Two repeats of two folds, with weights 1 and 3; a fold's MSEs are its sums over its weight.
        var curve = new Curve([[9, 4, 3, 2, 5], [27, 15, 10.5, 12, 15], [9, 4, 3, 2, 5], [27, 15, 16.5, 12, 15]], [1, 3, 1, 3], folds: 2);

        Close.Absolute([9, 4.75, 4.125, 3.5, 5], curve.Error, 1e-12);
        Close.Absolute([0, 0.5, 0.75, 1, 0], curve.StandardError, 1e-12);
        Close.Absolute([3.375, 4.875], curve.RepeatErrors(2), 1e-12);

        // At step 2 the excess is 0.625: within se(best) = 1, but above paired = (0.75 + 0.25) / 2.
        Assert.Equal([3, 3, 2], Rules.All.Select(curve.Step));
    }

    [Fact]
    public void Repeated_errors_and_frequencies_are_those_of_separate_fits()
    {
        var options = new AnalysisOptions
        {
            Fit = Tight,
            Lambdas = 15,
            Validation = new FoldOptions { Folds = 3, Repeats = 2, Seed = 9, Rule = SelectionRule.Min }
        };
        var analysis = Data.Analyse(options);
        var fits = Outer(options.Validation).Select(outer =>
        {
            var fit = Data.Subset(outer.Rows.Training)
                .Analyse(new AnalysisOptions { Fit = Tight, Lambdas = 2, Lambda = analysis.Model.Lambda });
            return (outer.Split.Repeat, Error: SquaredError(outer.Rows.Scored, fit.Model),
                Selected: fit.SelectedGroups(fit.Model).ToList());
        }).ToList();

        Close.Relative([.. fits.GroupBy(fit => fit.Repeat).Select(repeat => repeat.Sum(fit => fit.Error) / 90)],
            analysis.Validation.RepeatErrors, 1e-8);
        Assert.Equal(
            Enumerable.Range(0, 6).Select(group => fits.Count(fit => fit.Selected.Contains(group)) / 6.0), analysis.Validation.Frequencies);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(1, true)]
    public void A_nested_run_is_a_whole_analysis_of_each_outer_training_set(int segments, bool tunesTau)
    {
        var folds = new FoldOptions { Folds = 3, Repeats = 2, IsNested = true, InnerFolds = 4, TunesTau = tunesTau };
        var options = new AnalysisOptions { Fit = Tight, Lambdas = 12, Segments = segments, Validation = folds };
        var validation = Data.Analyse(options).Validation;
        var fits = Outer(folds).Select(outer =>
        {
            var inner = Enumerable.Range(1, 4).Select(fold => Divide(outer.Split with { InnerFold = fold }).Scored).ToList();
            var training = Data.Subset(outer.Rows.Training) with
            {
                FoldLabels = [.. outer.Rows.Training.Select(row =>
                inner.FindIndex(fold => fold.Contains(row)))]
            };
            return (outer.Split.Repeat, outer.Rows.Scored,
                Fit: training.Analyse(options with { Validation = new FoldOptions { Kind = FoldKind.Given, TunesTau = tunesTau } }));
        }).ToList();

        Assert.All(Rules.All, rule => Close.Relative(
            [.. fits.GroupBy(fit => fit.Repeat)
                .Select(repeat => repeat.Sum(fit => SquaredError(fit.Scored, fit.Fit.Path[fit.Fit.Validation.Curve.Step(rule)])) / 90)],
            validation.NestedErrors[rule],
            1e-8));
        Assert.Equal(Enumerable.Range(0, 6)
            .Select(group => fits.Count(fit => fit.Fit.SelectedGroups(fit.Fit.Model).Contains(group)) / 6.0), validation.Frequencies);
    }

    [Fact]
    public void Weighted_errors_are_weighted_means_whatever_the_scale_of_the_weights()
    {
        // At a huge λ a fold predicts its training rows' weighted mean.
        var weighted = Data with { Weights = [.. Enumerable.Range(0, 90).Select(row => 700.0 * (1 + (row % 5)))] };
        var split = new Split(Seed: 1, Folds: 3, 0, Repeat: 1, Fold: 2, 0);
        var (training, scored, _) = Divide(split);
        double Mean(int[] rows, Func<int, double> value) =>
            rows.Sum(row => weighted.Weights[row] * value(row)) / rows.Sum(row => weighted.Weights[row]);
        var prediction = Mean(training, row => Data.Response[row]);

        Assert.All([DatasetStorage.RowsAndMoments, DatasetStorage.RowsAlone], form =>
        {
            var path = weighted.Run(form, new WorkOrder(UnitKind.Fit, split, Tight, null, [1e12])).Path;
            Assert.Equal(
                Mean(scored, row => Math.Pow(Data.Response[row] - prediction, 2)), path.Losses[0] / path.HeldOutWeight, 1e-10);
        });
    }

    [Fact]
    public void Tau_by_validation_keeps_the_candidate_with_the_lowest_curve()
    {
        var options = new AnalysisOptions { Lambdas = 15, Validation = new FoldOptions { Folds = 3 } };
        var best = new double[] { 1, 10, 100, 1000 }
            .Select(scale =>
                Data.Analyse(options with { Fit = new FitOptions { Cavi = new CaviOptions { Tau = new Tau(TauRule.OverRows, scale) } } }))
            .MinBy(candidate => candidate.Validation.Curve.Error.Min());

        var tuned = Data.Analyse(options with { Validation = options.Validation with { TunesTau = true } });

        Assert.Equal(best.Posterior.Tau, tuned.Posterior.Tau);
        Assert.Equal(best.Validation.Curve.Error, tuned.Validation.Curve.Error);
        Assert.Equal(best.Model.Coefficients, tuned.Model.Coefficients);
    }

    [Fact]
    public void Blocks_give_the_curve_of_the_rows_that_they_hold()
    {
        var weighted = Data with { Weights = [.. Enumerable.Range(0, 90).Select(row => 1.0 + (row % 3))] };
        var options = new AnalysisOptions
        {
            Fit = Tight,
            Lambdas = 15,
            Validation = new FoldOptions { Folds = 3, Partition = PartitionChoice.Blocks }
        };
        var (blockOfRow, blocks) = new Partitioner(FoldKind.Random, 90, []).DealIntoBlocks(folds: 3, seed: 1);
        var blocksOfFold = Enumerable.Range(1, 3).Select(fold => blocks.Divide(new Split(1, 3, 0, 1, fold, 0)).Scored).ToList();
        var labelled = weighted with { FoldLabels = [.. blockOfRow.Select(block => blocksOfFold.FindIndex(fold => fold.Contains(block)))] };
        double[] Errors(Sample sample, FoldOptions folds) => sample.Analyse(options with { Validation = folds }).Validation.Curve.Error;

        var byRows = Errors(labelled, new FoldOptions { Kind = FoldKind.Given, Partition = PartitionChoice.Rows });

        Close.Relative(byRows, Errors(weighted, options.Validation), 1e-9);
        Close.Relative(byRows, Errors(labelled, new FoldOptions { Kind = FoldKind.Given, Partition = PartitionChoice.Blocks }), 1e-9);
    }

    [Fact]
    public void Many_rows_take_blocks_and_say_so_and_their_bytes_do_not_depend_on_the_cores()
    {
        var (large, warnings) = (Sample.Random(seed: 1, rowCount: 100_001, [2, 1, 2]), new List<string>());
        var options = new AnalysisOptions { Validation = new FoldOptions() };

        using AnalysisSetup alone = large.Prepare(options, warning => warnings.Add(warning.Words()));
        using var shared = large.Prepare(options, cores: 3);

        Assert.Equal(DatasetStorage.Blocks, alone.Dataset.Storage);
        Assert.Contains("--partition rows", Assert.Single(warnings));
        Assert.InRange(alone.Dataset.Store.Length, 1, 30_000);
        Assert.Equal(alone.Dataset.Store.ComputeHash(), shared.Dataset.Store.ComputeHash());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_order_in_which_results_arrive_changes_no_bit(int segments)
    {
        var folds = new FoldOptions { Folds = 3, Repeats = 2, IsNested = true, InnerFolds = 2, TunesTau = true };
        using var setup = Data.Prepare(new AnalysisOptions { Lambdas = 7, Segments = segments, Validation = folds });
        double[] Outcome(int seed)
        {
            var (plan, random, fitter) =
                (setup.Plan(), new SeededRandom(seed), new Fitter(Dataset.Open(setup.Dataset.Store), CorePool.Alone));
            var (ready, done) = (plan.Start().Select(unit => unit.Number).ToList(), new List<int>());
            while (ready.Count > 0)
            {
                var number = ready[random.NextIndex(ready.Count)];
                ready.Remove(number);
                done.Add(number);
                ready.AddRange(
                    plan.Accept(number, fitter.Run(plan.OrderFor(number), CancellationToken.None).Result).Select(unit => unit.Number));
            }

            Assert.Equal(Enumerable.Range(0, plan.TotalUnits), done.Order());
            var (model, validation) = (plan.Finish().Model, plan.Finish().Validation);
            return [.. model.Coefficients, .. validation.Curve.Error, .. validation.Frequencies,
                .. validation.NestedErrors.Values.SelectMany(errors => errors)];
        }

        Assert.Equal(Outcome(1), Outcome(2));
    }

    private static SplitItems Divide(Split split) => new Partitioner(FoldKind.Random, Data.RowCount, []).Divide(split);

    private static IEnumerable<(Split Split, SplitItems Rows)> Outer(FoldOptions options) =>
        from repeat in Enumerable.Range(1, options.Repeats)
        from fold in Enumerable.Range(1, options.Folds)
        let split = new Split(options.Seed, options.Folds, options.InnerFolds, repeat, fold, 0)
        select (split, Divide(split));

    private static double SquaredError(int[] rows, Solution model) =>
        Data.Subset(rows).Predict(model).Zip(rows, (prediction, row) => Math.Pow(Data.Response[row] - prediction, 2)).Sum();
}
