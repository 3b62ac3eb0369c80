using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>A unit for each split, a refit each for the significant groups and the kept ones, and a unit for the credible sets.</summary>
internal sealed class InferencePlan(InferenceSetup setup) : IPlan<TestOrder, TestResult>
{
    /// <summary>A group that so many halves select is adjusted for, significant or not.</summary>
    private const double Frequent = 0.5;

    /// <summary>With fewer clusters than this, a half has too few to estimate a variance from.</summary>
    private const int FewClusters = 30;

    private readonly TestResult[] _results = new TestResult[setup.Folds.Repeats + 3];
    private double[] _frequencies = [], _pValues = [];
    private int _accepted;

    public int TotalUnits => _results.Length;

    public int ClosingUnits => 3;

    private int Repeats => setup.Folds.Repeats;

    private int SetUnit => Repeats + 2;

    private DatasetHeader Data => setup.Analysis.Dataset.Header;

    private FitOptions Fit => setup.Analysis.Options.Fit;

    private int[] All => [.. Enumerable.Range(0, Data.Groups.Count)];

    private int[] Kept => Array.FindAll(All, Data.Groups.IsKept);

    private int[] Significant => Array.FindAll(All, group => Findings.IsSignificant(_pValues[group], setup.Level));

    /// <summary>Where the rows can bear every group, no confounder of a kept one can be missed.</summary>
    private bool BearsAll => Data.Groups.Columns <= RefitLimits.OfAll(Fit.Family, Data.Outcomes!);

    /// <summary>The sets need no split, and go first as they may take longest.</summary>
    public IReadOnlyList<ReadyUnit> Start() =>
    [
        .. Enumerable.Range(0, Repeats).Select(number => new ReadyUnit(number, UnitKind.Split, SplitOf(number) with { Fold = 0 }, 0, 0)),
        new(SetUnit, UnitKind.Sets, default, 0, Priority: 1),
    ];

    public TestOrder OrderFor(int number)
    {
        if (number < Repeats)
        {
            return new(SplitOf(number), Fit, setup.Analysis.Options.GridSize);
        }

        if (number == SetUnit)
        {
            return new(default, Fit, 0, Sets: new(setup.Level, setup.SetObstacle));
        }

        var reported = number == Repeats ? Significant : Kept;
        var model = number > Repeats && BearsAll ? All : Adjusted([.. Kept, .. Significant], _frequencies);
        return new(default, Fit, 0, new(model, reported, [.. reported.SelectMany(setup.ContrastsOf)], setup.Level));
    }

    public IReadOnlyList<ReadyUnit> Accept(int number, TestResult result)
    {
        _results[number] = result;
        if (number >= Repeats || ++_accepted != Repeats)
        {
            return [];
        }

        var splits = _results[..Repeats];
        var tested = splits.SelectMany(split => split.Tests).ToLookup(test => test.Group);
        _frequencies = Array.ConvertAll(All, group => Data.Groups.IsKept(group) ? 1 : (double)tested[group].Count() / Repeats);
        _pValues = SplitPValues.Combine(
            [.. splits.Select(split => Array.ConvertAll(split.Tests, test => (test.Group, test.P())))], Data.Groups.Count);
        return [new(Repeats, UnitKind.Refit, default, 0, 0), new(Repeats + 1, UnitKind.Refit, default, 0, 0)];
    }

    /// <summary>The outcome, once every result is in.</summary>
    public Findings Finish()
    {
        var (fits, warnings) = (new SortedDictionary<int, GroupFit>(), Warnings(_results[..Repeats]).ToList());
        var ofKept = _results[Repeats + 1];
        foreach (var (reported, refit) in new[] { (Significant, _results[Repeats].Refit), (Kept, ofKept.Refit) })
        {
            var (members, next) = (refit?.Groups.ToHashSet() ?? [], 0);
            foreach (var group in reported)
            {
                var contrasts = refit!.Contrasts[next..(next += setup.ContrastsOf(group).Count())];
                fits[group] = new(members, Array.ConvertAll(contrasts, contrast => contrast.At(setup.Level)), refit.Estimates);
            }

            if (refit?.Separating is [_, ..] separating && !warnings.Exists(warning => warning.Code == Code.Separation))
            {
                warnings.Add(new(Code.Separation,
                    $"Separation, by {setup.Analysis.Names.Of(separating, Data.Groups)}: without a penalty those coefficients have no "
                    + $"finite estimate, nor has a term that is tied to them. Where an interval has one finite limit, read only that. "
                    + $"Check that no term gives the outcome away, and pool rare levels by their meaning, never by their outcomes."));
            }
        }

        var drifting = (ofKept.Refit?.Drifting ?? []).Concat(_results[Repeats].Refit?.Drifting ?? []);
        warnings.AddRange(HazardDrift.Warnings(drifting, setup.Analysis.Names.Group));
        var (own, others) = (ofKept.Tests.ToDictionary(test => test.Group, test => test.P()), ofKept.Refit?.Groups.Except(Kept).Count());
        warnings.AddRange(others is { } count && !BearsAll && Data.HasChoice ? [PartlyAdjusted(count, ofKept.WasCut)] : []);
        double[] pValues = [.. _pValues.Select((p, group) => own.TryGetValue(group, out var alone) ? Math.Min(1, own.Count * alone) : p)];
        var sets = _results[SetUnit].Sets!;
        warnings.AddRange(sets.Warnings(setup.Analysis.Names));
        return new(Data, setup.Analysis.Options, setup.Level, _frequencies, pValues, fits, warnings)
        {
            AdjustedFor = others,
            OwnPValues = own,
            Sets = sets,
        };
    }

    private Split SplitOf(int number) =>
        new(setup.Folds.Seed, setup.Folds.Folds, setup.Folds.InnerFolds, number + 1, Fold: 1, InnerFold: 0);

    /// <summary>The groups that get intervals, and the most frequent others that there is room for.</summary>
    private int[] Adjusted(int[] reported, double[] frequencies)
    {
        var room = RefitLimits.OfAll(Fit.Family, Data.Outcomes!) - reported.Sum(Data.Groups.Size);
        var frequent = Data.Groups.Droppable.Except(reported).Where(group => frequencies[group] >= Frequent)
            .OrderByDescending(group => frequencies[group]).TakeWhile(group => (room -= Data.Groups.Size(group)) >= 0);
        return [.. reported.Concat(frequent).Order()];
    }

    private Diagnostic PartlyAdjusted(int count, bool hasOverflowed) => new(Code.PartlyAdjusted,
        $"The rows cannot bear all the groups at once, so the kept terms are adjusted for {count:N0} of the "
        + $"{Data.Groups.Droppable.Count():N0} others: those that predict the response or a kept column. "
        + (hasOverflowed ? "Some clear predictors of a kept column found no room, and" : "Many confounders that are too weak to find")
        + " can still bias the kept terms' intervals.");

    private IEnumerable<Diagnostic> Warnings(TestResult[] splits)
    {
        var ofFits = new FitWarnings(Fit, Data.HasChoice);
        splits.SelectMany(split => split.Fits).ToList().ForEach(ofFits.Note);
        foreach (var warning in ofFits.OfFits())
        {
            yield return warning;
        }

        if (splits.Count(split => split.WasCut) is var cut && 2 * cut > splits.Length && Data.HasChoice)
        {
            yield return new(Code.SelectionCut,
                $"In {cut:N0} of {splits.Length:N0} splits, the best model had more columns than the other half can test, and was "
                + $"cut short. Real effects may be missed, and a group that is correlated with a missed one may look significant. "
                + $"Use fewer columns for each term, or more rows.");
        }

        if (Data.Items is { Kind: FoldKind.Grouped, IndependentItems: < FewClusters and var clusters })
        {
            yield return new(Code.FewClusters,
                $"{UserOption.FoldBy} has only {clusters} different values. Standard errors from so few clusters are rough, "
                + $"and the tests have little power.");
        }
    }
}
