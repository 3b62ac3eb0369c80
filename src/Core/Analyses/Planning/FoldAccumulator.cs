using System.Runtime.InteropServices;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>
/// Gathers one cross-validation: a training set's own posterior, grid and path, and the paths of its folds on that grid.
/// Each result has its own cell, or is an integer count, so the order of arrival leaves no trace.
/// </summary>
internal sealed class FoldAccumulator(UnitNumbering numbering, int index, int candidate, AnalysisOptions options, int groupCount)
{
    private readonly int _foldFits = numbering.FoldFits(index);
    private readonly Dictionary<(int Fit, int Step), FoldModels> _models = [];
    private readonly PathResult[] _ownPath = new PathResult[numbering.Segments];
    private readonly Dictionary<int, (PenalisedRegion Region, int SegmentsLeft)> _foldRegions = [];

    /// <summary>For each λ, the groups that some fold selects, and how many do.</summary>
    private readonly Dictionary<int, int>?[] _timesSelected = new Dictionary<int, int>?[index == 0 ? options.GridSize : 0];

    private int _unitsLeft = numbering.UnitsPerCandidate(index);

    public PosteriorResult? Posterior { get; private set; }

    /// <summary>Of its own chain, for a sampler.</summary>
    public double? EffectiveSampleSize { get; private set; }

    public double[] Lambdas { get; private set; } = [];

    public bool IsComplete => _unitsLeft == 0;

    /// <summary>On all rows, for each λ.</summary>
    public IEnumerable<Solution> Solutions => _ownPath.SelectMany(segment => segment.Solutions);

    /// <summary>Of an outer training set on its own held-out fold, and then of its folds.</summary>
    public FoldSums Losses { get; } = new(1 + numbering.FoldFits(index), options.GridSize);

    /// <summary>The other metrics of the same fits.</summary>
    public SortedDictionary<Metric, FoldSums> Metrics { get; } = [];

    /// <summary>Null unless that fit sent its models back.</summary>
    public FoldModels? ModelOf(int fit, int step) => _models.GetValueOrDefault((fit, step));

    public bool[] OwnSelection(int step) => _ownPath.SelectMany(segment => segment.Selections(groupCount)).ElementAt(step);

    /// <summary>For each group, the number of folds that select it. Counted on all rows only.</summary>
    public int[] TimesSelected(int step) =>
        [.. Enumerable.Range(0, groupCount).Select(group => _timesSelected[step]!.GetValueOrDefault(group))];

    public Curve ToCurve(int folds) => Losses.ToCurve(folds, firstFit: 1, FirstWithClearGroups());

    /// <summary>The posteriors need no grid. Those of inner folds wait all the same, so that few are held at once.</summary>
    public IEnumerable<UnitAddress> Start() => index == 0 && numbering.Segments > 1 ? Folds().Prepend(At(0, 0)) : [At(0, 0)];

    public PenalisedRegion? RegionFor(UnitAddress address) =>
        address.Segment == 0 ? null : address.Fit == 0 ? Posterior!.Problem : _foldRegions[address.Fit].Region;

    /// <summary>Takes a result and returns the units that were waiting for it.</summary>
    public IEnumerable<UnitAddress> Accept(UnitAddress address, WorkResult result)
    {
        _unitsLeft--;
        if (result.Path is { } path)
        {
            Record(address, path);
        }

        if (result.Posterior is null)
        {
            return [];
        }

        if (address.Fit > 0)
        {
            _foldRegions[address.Fit] = (result.Posterior.Problem!, numbering.Segments);
            return Posterior is null ? [] : SegmentsOf(address.Fit);
        }

        (Posterior, EffectiveSampleSize) = (result.Posterior, result.EffectiveSampleSize);
        Lambdas = options.Fit.Method.Lambdas(Posterior.Grid, options.GridSize);
        if (numbering.HasFullUnits)
        {
            return Folds();
        }

        return [.. SegmentsOf(0), .. index == 0 && numbering.Segments > 1 ? _foldRegions.Keys.SelectMany(SegmentsOf) : Folds()];
    }

    private void Record(UnitAddress address, PathResult path)
    {
        var firstStep = numbering.StepsOf(address).Start.Value;
        Losses.Record(address.Fit, firstStep, path.Losses, path.HeldOutWeight);
        foreach (var (metric, weight, sums) in path.Metrics ?? [])
        {
            Metrics.TryAdd(metric, new FoldSums(1 + _foldFits, options.GridSize));
            Metrics[metric].Record(address.Fit, firstStep, sums, weight);
        }

        foreach (var (offset, model) in (path.Models?.Steps ?? []).Index())
        {
            _models[(address.Fit, firstStep + offset)] = path.Models! with { Steps = [model] };
        }

        if (address.Fit == 0)
        {
            _ownPath[Math.Max(0, address.Segment - 1)] = path;
            return;
        }

        if (_foldRegions.Remove(address.Fit, out var held) && held.SegmentsLeft > 1)
        {
            _foldRegions[address.Fit] = (held.Region, held.SegmentsLeft - 1);
        }

        if (index == 0)
        {
            HashSet<int> selected = [];
            foreach (var (offset, changes) in path.Changes.Index())
            {
                selected.SymmetricExceptWith(changes);
                var counts = _timesSelected[firstStep + offset] ??= [];
                foreach (var group in selected)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(counts, group, out _)++;
                }
            }
        }
    }

    /// <summary>The first step that selects as many of them as any does.</summary>
    private int FirstWithClearGroups() => Posterior?.Problem?.Background?.ClearGroups is [_, ..] clear
        ? _ownPath.SelectMany(segment => segment.Selections(groupCount)).Select(isSelected => clear.Count(group => isSelected[group]))
            .Index().MaxBy(step => step.Item).Index
        : 0;

    private IEnumerable<UnitAddress> Folds() => Enumerable.Range(1, _foldFits).Select(fit => At(fit, 0));

    private IEnumerable<UnitAddress> SegmentsOf(int fit) => Enumerable.Range(1, numbering.Segments).Select(segment => At(fit, segment));

    private UnitAddress At(int fit, int segment) => new(index, candidate, fit, segment);
}
