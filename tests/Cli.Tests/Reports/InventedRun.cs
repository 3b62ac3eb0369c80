using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Cli.Tests.Reports;

/// <summary>
/// Results of any size or shape, made up without fitting. The null model's error is 2, and groups enter in their order.
/// </summary>
internal sealed record InventedRun
{
    private const int Folds = 5;

    public int Groups { get; init; } = 8;

    public int KeptGroups { get; init; }

    public int Lambdas { get; init; } = 9;

    public int Repeats { get; init; } = 3;

    /// <summary>By the share of the path that is behind. The default is lowest, at 0.5, halfway.</summary>
    public Func<double, double> Error { get; init; } = along => 0.5 + (6 * (along - 0.5) * (along - 0.5));

    public Func<int, double> Frequency { get; init; } = group => 1 / (1 + (group * group / 20.0));

    public double? NestedError { get; init; }

    public int Units { get; init; } = 20;

    public int Workers { get; init; } = 2;

    public bool IsResumed { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static JobResults Large => new InventedRun
    {
        Groups = 5000,
        Lambdas = 201,
        Repeats = 300,
        NestedError = 0.6,
        Units = 100_000,
        Workers = 1000,
        Frequency = group => 1 - (group / 5000.0),
        Warnings = [.. Enumerable.Repeat(new string('w', 5000), 1000)],
    }.Build();

    public JobResults Build()
    {
        var design = new Design(
            "y ~ .", "y", [], [.. Make(Groups, group => new DesignGroup($"g{group}", ["x"], group < KeptGroups, []))], []);
        var data = new DatasetHeader(
            DatasetStorage.RowsAndMoments, 100, design.Layout, new Partitioner(FoldKind.Random, 100, []),
            new double[Groups + 1], [.. Make(Groups, _ => 1.0), 2]);
        var path = Make(Lambdas, step => new Solution(
            Math.Pow(1e-4, Along(step)), 0, 0, Make(Groups, group => Math.Max(0, Along(step) - ((double)group / Groups)))));
        var curve = new Curve(
            Make(Repeats * Folds, _ => Make(Lambdas, step => Error(Along(step)))), Make(Repeats * Folds, _ => 1.0), Folds);
        var options = new FoldOptions { Folds = Folds, Repeats = Repeats, Rule = SelectionRule.Min, IsNested = NestedError is not null };
        var nested = NestedError is { } error ? Rules.All.ToDictionary(rule => rule, _ => Make(Repeats, _ => error)) : null;
        var validation = new CrossValidation(options, curve, Make(Groups, Frequency), nested) { NullError = 2 };
        var posterior = new PosteriorResult(default, Groups) { Elbo = [-10, -10], Tau = 0.01 };
        var analysis = new Analysis(
            data, new AnalysisOptions { Validation = options }, posterior, path, path[validation.Step], validation, []);
        return new JobResults(design, "data.csv", 0, analysis, Record(), [.. Warnings.Select(text => new Diagnostic(Code.NoSignal, text))])
        {
            Seconds = 1,
            Command = "vgpencr cv",
        };
    }

    private static T[] Make<T>(int count, Func<int, T> item) => [.. Enumerable.Range(0, count).Select(item)];

    private double Along(int step) => step / (Lambdas - 1.0);

    /// <summary>Workers of two slots take turns, and each runs one unit of a second at a time.</summary>
    private RunRecord Record()
    {
        var lanes = Math.Max(1, Workers);
        return new RunRecord(
            Units / lanes,
            Make(Workers, worker => new WorkerRecord($"host{worker}:7101", 2, Units / lanes, Units / lanes, 0)),
            Make(Units, id => new UnitRecord(
                id, new UnitLabel("fit"), $"host{id % lanes}:7101", 1, 1, IsResumed, id / lanes, (id / lanes) + 1, default)));
    }
}
