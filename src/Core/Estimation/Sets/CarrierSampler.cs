using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>
/// Draws which group carries each effect, if any does, by its Bayes factor beside the other effects' carriers. Drawing those, and
/// fitting their coefficients anew, lets the doubt about one effect widen the set of another that it is correlated with.
/// </summary>
/// <param name="groups">The candidates.</param>
/// <param name="population">The number of groups in the design that could have an effect, among which the prior is shared.</param>
/// <param name="inflation">The true variance of a score, over what the quadratic claims.</param>
/// <param name="workspace">The slot's buffers.</param>
internal sealed class CarrierSampler(WhitenedGroups groups, int population, double inflation, Workspace workspace)
{
    private const int MostSweeps = 500, FewestSweeps = 3;

    /// <summary>A few seconds' multiplications. Only hundreds of clear columns reach it, and those leave little doubt.</summary>
    private const double MostWork = 4e9;

    /// <summary>So many effects can join those that the sampler starts with.</summary>
    private const int SpareEffects = 4;

    /// <summary>Before the data, each number of effects is this many times as likely as the one before it.</summary>
    private const double FurtherEffect = 0.5;

    private const int None = -1;

    // Changing it changes users' sets.
    private const long Stream = 0x53455453;

    private readonly AddedGroups _added = new(groups, workspace);
    private readonly BayesFactors _factors = new(groups.Layout.Count, groups.Layout.LargestSize);
    private readonly double[] _chiSquared = new double[groups.Layout.Count], _odds = new double[groups.Layout.Count];
    private readonly int[] _ranks = new int[groups.Layout.Count];

    /// <summary>For each sweep after the first fifth, the chances from which each effect's carrier was drawn.</summary>
    public List<Chances[]> Run(IEnumerable<int> start)
    {
        int[] carriers = [.. start, .. Enumerable.Repeat(None, SpareEffects)];
        var (random, sweeps, known) = (new SeededRandom(Stream), new List<Chances[]>(), new Dictionary<int, Chances>());
        while (sweeps.Count < FewestSweeps || (sweeps.Count < MostSweeps && _added.Work < MostWork))
        {
            sweeps.Add(new Chances[carriers.Length]);
            for (var effect = 0; effect < carriers.Length; effect++)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                if (known.Count == 0)
                {
                    _added.SetModel(Array.FindAll(carriers, carrier => carrier != None));
                }

                var before = carriers[effect];
                sweeps[^1][effect] = known.TryGetValue(before, out var chances) ? chances : known[before] = InPlaceOf(before, carriers);
                if ((carriers[effect] = known[before].Pick(random.NextUniform()) ?? None) != before)
                {
                    known.Clear();
                }
            }
        }

        return sweeps[((sweeps.Count + 4) / 5)..];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Chances InPlaceOf(int carrier, int[] carriers)
    {
        _added.Test(carrier, _chiSquared, _ranks);
        _factors.Of(_chiSquared, _ranks, inflation, _odds);

        // Any of the idle effects could take a group up, so they share its prior odds.
        var others = Array.FindAll(carriers, other => other != None && other != carrier);
        var prior = FurtherEffect * (others.Length + 1) / Math.Max(1, population - others.Length) / (carriers.Length - others.Length);
        var greatest = Math.Max(0, _odds.Max());
        foreach (ref var odds in _odds.AsSpan())
        {
            odds = Math.Max(odds - greatest, -700);
        }

        Elementary.Exp(_odds);
        return new(_odds, _odds.Sum() + (Elementary.Exp(Math.Max(-greatest, -700)) / prior)) { Others = others };
    }
}

/// <summary>The groups that may carry one effect, with their probabilities. What those leave is the chance that there is none.</summary>
internal sealed class Chances
{
    /// <summary>A group with less is left out. Such groups have no part in a set, and would be most of the memory.</summary>
    private const double Negligible = 2e-5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Chances(double[] weights, double total)
    {
        for (var group = 0; group < weights.Length; group++)
        {
            if (weights[group] > Negligible * total)
            {
                Entries.Add((group, weights[group] / total));
            }
        }
    }

    public List<(int Group, double Probability)> Entries { get; } = [];

    /// <summary>The carriers of the other effects, on which these chances are conditional.</summary>
    public required int[] Others { get; init; }

    public int? Pick(double uniform)
    {
        foreach (var (group, probability) in Entries)
        {
            if ((uniform -= probability) < 0)
            {
                return group;
            }
        }

        return null;
    }
}
