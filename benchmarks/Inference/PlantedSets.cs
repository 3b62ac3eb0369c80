using System.Diagnostics;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>The credible sets of one dataset, against its true groups.</summary>
internal sealed record SetOutcome(int[][] Sets, int[] Truth, double Seconds)
{
    public static string Summary(IReadOnlyList<SetOutcome> all)
    {
        var sets = all.SelectMany(one => one.Sets, (one, set) => (set.Length, Holds: set.Intersect(one.Truth).Any())).ToList();
        var found = all.SelectMany(one => one.Truth, (one, group) => one.Sets.Any(set => set.Contains(group))).ToList();
        var ofAny = $"{all.Count(one => one.Sets.Length > 0)} of {all.Count} datasets have a set";
        return found.Count == 0 || sets.Count == 0 ? ofAny
            : $"{100.0 * sets.Count(set => set.Holds) / sets.Count:F1}% of {sets.Count} sets hold a true group, "
                + $"{100.0 * found.Count(isFound => isFound) / found.Count:F1}% of true groups are in a set, "
                + $"median size {sets.Select(set => set.Length).Order().ElementAt(sets.Count / 2)}";
    }
}

/// <summary>Fixed columns with a simulated response.</summary>
/// <param name="Design">Its own response is not used.</param>
/// <param name="Truth">The groups with a planted effect.</param>
/// <param name="Draws">The response. A negative time is a censored one.</param>
/// <param name="Kind">Of the response.</param>
internal sealed record PlantedSets(IObservations Design, int[] Truth, double[] Draws, ResponseFamily Kind) : IObservations
{
    public int RowCount => Draws.Length;

    public GroupLayout Groups => Design.Groups;

    public double[] Response { get; } = Kind == ResponseFamily.Cox ? Array.ConvertAll(Draws, Math.Abs) : Draws;

    public bool[]? Events { get; } = Kind == ResponseFamily.Cox ? Array.ConvertAll(Draws, time => time > 0) : null;

    public double[]? Weights => null;

    public double[]? Offsets => null;

    public int[]? FoldLabels => null;

    /// <summary>Each effect is scaled to the standard deviation <paramref name="size"/> on the link, and gets a random sign.</summary>
    public static double[] Respond(IEnumerable<double[]> effects, double size, int rows, ResponseFamily family, SeededRandom random)
    {
        var links = new double[rows];
        foreach (var effect in effects)
        {
            var mean = effect.Average();
            var scale = size * ((2 * random.NextIndex(2)) - 1) / Math.Sqrt(effect.Average(value => (value - mean) * (value - mean)));
            Vectors.AddScaled(scale, effect, links);
            Vectors.Shift(links, -scale * mean);
        }

        return Array.ConvertAll(links, link => random.NextResponse(family, link));
    }

    /// <summary>Runs the one unit of <c>infer</c> that finds sets, on one core.</summary>
    public SetOutcome Find(bool allowsForBackground = true)
    {
        var clock = Stopwatch.StartNew();
        var options = InferenceSetup.Halving(new() { Fit = new() { Family = Family.Of(Kind) } }, FoldKind.Random, repeats: 1, seed: 1);
        var names = new Names("the simulated data", group => $"{group}", column => $"{column}");
        using var setup = AnalysisSetup.Prepare(this, options, names, _ => { }, cores: 1, default);
        var order = new SetOrder(InferenceSetup.DefaultLevel, AllowsForBackground: allowsForBackground);
        var sets = new SetSearch(setup.Dataset, setup.Options.Fit, order, new(CorePool.Alone)).Run().Sets;
        return new(Array.ConvertAll(sets, set => set.Groups), Truth, clock.Elapsed.TotalSeconds);
    }

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) => Design.Fill(firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        Design.FillGroup(group, firstRow, rowCount, rows, stride);

    public CompactColumn[]? Compact(int group) => Design.Compact(group);
}
