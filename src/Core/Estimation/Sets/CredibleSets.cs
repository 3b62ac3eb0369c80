using System.Runtime.Serialization;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>Groups of which at least one has an effect.</summary>
/// <param name="Groups">The likeliest first.</param>
/// <param name="Probabilities">What each adds to the chance that the set holds an effect, so that they sum to that chance.</param>
[DataContract]
internal sealed record GroupSet([property: DataMember(Order = 0)] int[] Groups, [property: DataMember(Order = 1)] double[] Probabilities);

/// <summary>
/// Makes sets from a sampler's sweeps. A set is judged by the chance that any effect lies in it, so it does not matter that the
/// effects change places from sweep to sweep.
/// </summary>
internal sealed class CredibleSets
{
    /// <summary>A group that overlaps less with a set's first is no stand-in for it. For single columns that is |r| = 0.5.</summary>
    private const double LeastOverlap = 0.25;

    /// <summary>A group that adds less of its own chance to a set is in the model beside the members, and not in their place.</summary>
    private const double LeastExclusive = 0.5;

    /// <summary>Groups whose chances differ by less than this share are tied, and a set takes all of them or none.</summary>
    private const double Tie = 1e-4;

    private readonly WhitenedGroups _groups;
    private readonly List<(int Step, double Probability)>[] _steps;
    private readonly double[] _held, _own;
    private readonly int _effects;

    private CredibleSets(WhitenedGroups groups, List<Chances[]> sweeps)
    {
        (_groups, _effects, _held) = (groups, sweeps[0].Length, new double[sweeps.Count * sweeps[0].Length]);
        _steps = [.. Enumerable.Range(0, groups.Layout.Count).Select(_ => new List<(int, double)>())];
        foreach (var (step, chances) in sweeps.SelectMany(sweep => sweep).Index())
        {
            chances.Entries.ForEach(entry => _steps[entry.Group].Add((step, entry.Probability)));
        }

        _own = [.. Enumerable.Range(0, _steps.Length).Select(Gain)];
    }

    /// <summary>No group is in two of them.</summary>
    public static List<GroupSet> Of(WhitenedGroups groups, List<Chances[]> sweeps, double level) => new CredibleSets(groups, sweeps).At(level);

    private List<GroupSet> At(double level)
    {
        // Rounding keeps exact copies in the design's order.
        List<int> free = [.. Enumerable.Range(0, _own.Length).Where(group => _own[group] > 0).OrderByDescending(group => (float)_own[group])];
        var sets = new List<GroupSet>();
        foreach (var first in free.ToArray().Where(free.Contains))
        {
            var alike = free.FindAll(group => _own[group] <= (1 + Tie) * _own[first] && _groups.Overlap(first, group) >= LeastOverlap);
            if (alike.Sum(group => _own[group]) >= level && Grow(alike, level) is { } set)
            {
                sets.Add(set);
                free.RemoveAll(set.Groups.Contains);
            }
        }

        return sets;
    }

    /// <summary>Null if the candidates together fall short of the level.</summary>
    private GroupSet? Grow(List<int> candidates, double level)
    {
        var (members, gains, total) = (new List<int>(), new List<double>(), 0.0);
        foreach (var group in candidates.TakeWhile(group => total < level || _own[group] >= (1 - Tie) * _own[members[^1]]))
        {
            if (Gain(group) is var gain && gain >= LeastExclusive * _own[group])
            {
                _steps[group].ForEach(entry => _held[entry.Step] += entry.Probability);
                members.Add(group);
                gains.Add(gain);
                total += gain;
            }
        }

        Array.Clear(_held);
        return total >= level ? new([.. members], [.. gains]) : null;
    }

    /// <summary>What a group would add to the chance that the groups held so far carry an effect.</summary>
    private double Gain(int group)
    {
        var (entries, sum) = (_steps[group], 0.0);
        for (var next = 0; next < entries.Count;)
        {
            double before = 1, after = 1;
            var first = entries[next].Step / _effects * _effects;
            for (var step = first; step < first + _effects; step++)
            {
                var added = next < entries.Count && entries[next].Step == step ? entries[next++].Probability : 0;
                (before, after) = (before * Math.Max(0, 1 - _held[step]), after * Math.Max(0, 1 - _held[step] - added));
            }

            sum += before - after;
        }

        return sum * _effects / _held.Length;
    }
}
