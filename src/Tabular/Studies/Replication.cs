using System.Diagnostics;
using System.Runtime.Serialization;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Simulations;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>What one method made of one simulated dataset. A number that does not apply is NaN.</summary>
/// <param name="Selection">Its model's groups against the truth.</param>
/// <param name="Error">On a test set of the same design: the mean squared error, or the deviance per row.</param>
/// <param name="Mise">The mean over all coefficient functions.</param>
/// <param name="Seconds">For the cross-validation and the final fit, on one core.</param>
/// <param name="Tau">The τ of the final fit.</param>
/// <param name="Cycles">Its CAVI cycles.</param>
/// <param name="EffectiveSampleSize">The smallest of any chain.</param>
/// <param name="ReachedLimit">Whether a limit on cycles or sweeps cut any fit short.</param>
/// <param name="Curves">A few coefficient functions, from the first replication only.</param>
[DataContract]
internal sealed record Score(
    [property: DataMember(Order = 0)] Confusion Selection,
    [property: DataMember(Order = 1)] double Error,
    [property: DataMember(Order = 2)] double Mise,
    [property: DataMember(Order = 3)] double Seconds,
    [property: DataMember(Order = 4)] double Tau,
    [property: DataMember(Order = 5)] double Cycles,
    [property: DataMember(Order = 6)] double EffectiveSampleSize,
    [property: DataMember(Order = 7)] bool ReachedLimit,
    [property: DataMember(Order = 8)] CoefficientCurve[] Curves);

/// <summary>One method on one dataset of a study. The dataset and its folds are the same for every method.</summary>
/// <param name="Scenario">One of <see cref="Scenarios"/>.</param>
/// <param name="Size">The number of covariates.</param>
/// <param name="Number">From 1. The first dataset is the one that <c>simulate</c> writes with the same seed.</param>
/// <param name="Options">With the study's seed.</param>
/// <param name="Rows">Null for the design's own number.</param>
internal sealed record Replication(string Scenario, int Size, int Number, AnalysisOptions Options, int? Rows = null)
{
    private const string Dense = "dense";

    public static IReadOnlyList<string> Scenarios { get; } = [.. Simulation.Names, Dense];

    [IgnoreDataMember]
    private Simulation Simulation => Scenario switch
    {
        Dense when Size >= DenseSimulation.LeastSize => new DenseSimulation(Size) { Family = Options.Fit.Family },
        Dense => throw new InputException(Code.BadInput,
            $"{UserOption.Size} must be at least {DenseSimulation.LeastSize} for the {Dense} design."),
        _ => Simulation.Create(Scenario, Size, Options.Fit.Family),
    };

    /// <summary>Refuses options that cannot run on such a dataset, and returns the memory that a run takes.</summary>
    public long Check()
    {
        using var training = Draw(testedOn: null);
        using var setup = Prepare(training, CancellationToken.None);
        return setup.BytesPerSlot + setup.Dataset.Store.Length;
    }

    public Score Run(CancellationToken cancellation)
    {
        using var training = Draw(testedOn: null);
        var clock = Stopwatch.StartNew();
        using var setup = Prepare(training, cancellation);
        var analysis = (setup with { IsChecked = false }).Run(slots: 1, progress: null, cancellation);
        var (seconds, model, design) = (clock.Elapsed.TotalSeconds, analysis.Model!, training.Design);

        List<string> selected = [.. analysis.SelectedGroups(model).Select(group => design.Groups[group].Name)];
        var ofSignal = Array.ConvertAll(model.Totals, coefficient => coefficient / Options.Fit.Family.SignalScale);
        CoefficientCurve[] curves = Simulation is VaryingSimulation ? [.. CoefficientCurve.Of(design, ofSignal)] : [];
        return new Score(
            Confusion.Of(selected, Simulation.TrueGroups, design.Groups.Count),
            PredictionError(training, model),
            curves.Length == 0 ? double.NaN : curves.Average(curve => curve.IntegratedSquaredError),
            seconds,
            analysis.Posterior.Tau,
            analysis.Posterior.Elbo is [_, ..] cycles ? cycles.Length : double.NaN,
            analysis.LeastEffectiveSampleSize ?? double.NaN,
            analysis.ReachedLimit,
            Array.FindAll(curves, curve => Number == 1 && IsShown(curve.Covariate)));
    }

    /// <summary>The true functions, and three null ones from across the rest, as in the paper's figure.</summary>
    private bool IsShown(int covariate) =>
        covariate <= VaryingSimulation.LeastSize + 1 || covariate == (VaryingSimulation.LeastSize + 1 + Size) / 2 || covariate == Size;

    private SimulatedSample Draw(SimulatedSample? testedOn)
    {
        var dataset = (2L * (Number - 1)) + (testedOn is null ? 0 : 1);
        return new SimulatedSample(Simulation, [.. Simulation.Draw(Options.Fit.Seed, Rows, dataset)], testedOn?.Design, Options.Fit.Prior);
    }

    private AnalysisSetup Prepare(SimulatedSample training, CancellationToken cancellation)
    {
        var (seed, kind) = (unchecked(Options.Fit.Seed + Number - 1), training.FoldLabels is null ? FoldKind.Random : FoldKind.Grouped);
        var options = Options with
        {
            Segments = 1,
            Fit = Options.Fit with { Seed = seed },

            // A method with no λ needs no folds.
            Validation = Options.GridSize > 1 ? Options.Validation! with { Kind = kind, Seed = seed } : null,
        };
        var names = new Names(SimulatedSample.Source, group => training.Design.Groups[group].Name, column => $"column {column + 1}");
        return AnalysisSetup.Prepare(training, options, names, SimulatedSample.Ignore, cores: 1, cancellation);
    }

    private double PredictionError(SimulatedSample training, Solution model)
    {
        using var test = Draw(training);
        var (rows, fitted) = (new DenseMatrix().Resize(test.RowCount, test.Groups.Columns), new double[test.RowCount]);
        test.Fill(0, test.RowCount, rows.Values, rows.Stride);
        Vectors.Dots(rows.Values, rows.Stride, model.Totals, fitted);
        return Options.Fit.Family.MeanLoss(Outcomes.Of(test), model.Intercept, fitted);
    }
}
