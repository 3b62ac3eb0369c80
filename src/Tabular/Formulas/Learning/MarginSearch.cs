namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>A feature of a term, before any recoding.</summary>
/// <param name="Feature">Its index.</param>
/// <param name="IsFactor">Whether it has levels, as a logical value does too.</param>
/// <param name="LacksFirst">Whether treatment coding leaves out its first level here.</param>
internal readonly record struct TermPart(int Feature, bool IsFactor, bool LacksFirst);

/// <summary>
/// Finds, for each first level that a term lacks, an earlier term that stands in for it. If all have one, the model spans the
/// term with a dummy for every level, and so is the same model whichever levels come first.
/// </summary>
internal sealed class MarginSearch
{
    private readonly Dictionary<int, List<(int Place, TermPart[] Parts)>> _spannedByFeature = [];

    /// <summary>A host for each part that needs one, or null if some part has none. Terms must come by rising degree.</summary>
    public MarginHost?[]? Add(int place, TermPart[] parts)
    {
        var hosts = parts.Select((part, index) => part.LacksFirst ? Find(parts, index) : null).ToArray();
        if (parts.Where((part, index) => part.LacksFirst && hosts[index] is null).Any())
        {
            return null;
        }

        foreach (var part in parts)
        {
            _spannedByFeature.TryAdd(part.Feature, []);
            _spannedByFeature[part.Feature].Add((place, parts));
        }

        return hosts;
    }

    /// <summary>Null unless the host has all of the margin, and besides only factors, whose dummies sum to 1.</summary>
    private static int[]? Match(TermPart[] host, TermPart[] parts, List<int> margin)
    {
        var (left, axes) = (margin.ToList(), new int[host.Length]);
        foreach (var (index, part) in host.Index())
        {
            axes[index] = left.FirstOrDefault(axis => parts[axis].Feature == part.Feature && parts[axis].IsFactor == part.IsFactor, -1);
            if (!left.Remove(axes[index]) && !part.IsFactor)
            {
                return null;
            }
        }

        return left.Count == 0 ? axes : null;
    }

    private MarginHost? Find(TermPart[] parts, int factor)
    {
        var margin = Enumerable.Range(0, parts.Length).Where(axis => axis != factor).ToList();
        return margin.Count == 0 ? new MarginHost(null, []) : margin
            .Select(axis => _spannedByFeature.GetValueOrDefault(parts[axis].Feature, [])).MinBy(terms => terms.Count)!
            .Select(host => Match(host.Parts, parts, margin) is { } axes ? new MarginHost(host.Place, axes) : null)
            .FirstOrDefault(host => host is not null);
    }
}
