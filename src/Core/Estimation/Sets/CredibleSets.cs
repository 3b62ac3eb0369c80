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

    /// <summary>A group that is so often in the model beside a set's members, and not in their place, has an effect of its own.</summary>
    private const double MostBeside = 0.3;

    /// <summary>Groups whose chances differ by less than this share are tied, and a set takes all of them or none.</summary>
    private const double Tie = 1e-4;

    private readonly WhitenedGroups _groups;
    private readonly int _sweeps;

    /// <summary>For each group, the draws at which it might have been drawn, or else carried another effect.</summary>
    private readonly List<(int Draw, double Probability, int Others)>[] _draws;

    /// <summary>For each draw, the chance that it fell on the groups held so far, and the other effects that those carried.</summary>
    private readonly (double Probability, int Others)[] _held;

    /// <summary>For each group, the chance that it has an effect.</summary>
    private readonly double[] _own;

    private CredibleSets(WhitenedGroups groups, List<Chances[]> sweeps)
    {
        (_groups, _sweeps, _held) = (groups, sweeps.Count, new (double, int)[sweeps.Count * sweeps[0].Length]);
        _draws = [.. Enumerable.Range(0, groups.Layout.Count).Select(_ => new List<(int, double, int)>())];
        foreach (var (draw, chances) in sweeps.SelectMany(sweep => sweep).Index())
        {
            chances.Entries.ForEach(entry => _draws[entry.Group].Add((draw, entry.Probability, 0)));
            Array.ForEach(chances.Others, group => _draws[group].Add((draw, 0, 1)));
        }

        _own = [.. Enumerable.Range(0, _draws.Length).Select(Gain)];
    }

    /// <summary>No group is in two of them.</summary>
    public static List<GroupSet> Of(WhitenedGroups groups, List<Chances[]> sweeps, double level) =>
        new CredibleSets(groups, sweeps).At(level);

    private List<GroupSet> At(double level)
    {
        // Rounding keeps exact copies in the design's order.
        var free = Enumerable.Range(0, _own.Length).Where(group => _own[group] > 0).OrderByDescending(group => (float)_own[group]).ToList();
        var sets = new List<GroupSet>();

        // What is left after the sets of one effect each may still hold some effects that cannot be taken apart.
        foreach (var mostBeside in (double[])[MostBeside, 1])
        {
            foreach (var first in free.ToArray().Where(free.Contains))
            {
                var alike = free[free.IndexOf(first)..].FindAll(group => _groups.Overlap(first, group) >= LeastOverlap);
                if (Grow(alike, level, mostBeside) is { } set)
                {
                    sets.Add(set);
                    free.RemoveAll(set.Groups.Contains);
                }
            }
        }

        return sets;
    }

    /// <summary>From the first candidate. Null if all together fall short of the level.</summary>
    private GroupSet? Grow(List<int> candidates, double level, double mostBeside)
    {
        // The gains are smooth but only right on average, so they are scaled to the chance of all, which is exact where it is 1.
        Array.Clear(_held);
        var (sum, chance) = (candidates.Sum(Hold), 1 - _held.Average(draw => draw.Others > 0 ? 0 : Math.Max(0, 1 - draw.Probability)));
        if (chance < level)
        {
            return null;
        }

        Array.Clear(_held);
        var (members, scale) = (new List<(int Group, double Gain)>(), chance / sum);
        members.Add((candidates[0], scale * Hold(candidates[0])));
        var total = members[0].Gain;
        foreach (var group in candidates.Skip(1).OrderByDescending(group => (float)Gain(group)).ToList())
        {
            var isTied = members.Exists(member => Math.Abs(_own[member.Group] - _own[group]) <= Tie * _own[group]);
            if ((total < level || isTied) && Gain(group) is > 0 and var gain && _own[group] - gain < mostBeside)
            {
                members.Add((group, scale * Hold(group)));
                total += members[^1].Gain;
            }
        }

        members = [.. members.OrderByDescending(member => (float)member.Gain)];
        return total < level ? null
            : new([.. members.Select(member => member.Group)], [.. members.Select(member => member.Gain * Math.Min(1, chance / total))]);
    }

    /// <summary>Adds a group to those held, and returns its gain.</summary>
    private double Hold(int group)
    {
        var gain = Gain(group);
        _draws[group].ForEach(at => _held[at.Draw] = (_held[at.Draw].Probability + at.Probability, _held[at.Draw].Others + at.Others));
        return gain;
    }

    /// <summary>
    /// What a group would add to the chance that those held carry any effect. Where they carry several, each counts as its share of one.
    /// </summary>
    private double Gain(int group)
    {
        double sum = 0;
        foreach (var (draw, probability, others) in _draws[group])
        {
            var held = _held[draw];
            sum += ((held.Probability + probability) / (1 + held.Others + others)) - (held.Probability / (1 + held.Others));
        }

        return sum / _sweeps;
    }
}
