using VgpencrCluster.Tabular.Formulas.Compiling;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Terms that are selected or dropped together. A term in several groups has a copy of its columns in each.</summary>
/// <param name="Name">The group's, or that of its only term.</param>
/// <param name="Terms">All kept, or none.</param>
/// <param name="Weight">The factor on its penalty.</param>
internal sealed record TermGroup(string Name, List<Term> Terms, double Weight)
{
    public bool IsKept => Terms[0].IsKept;

    /// <summary>Groups stand where their first term does. A kept term leaves a group whose other terms can be dropped.</summary>
    public static List<TermGroup> Arrange(List<Term> terms)
    {
        var droppable = terms.Where(term => !term.IsKept).SelectMany(term => term.Memberships).Select(each => each.Group).ToHashSet();

        // A second copy of a kept term could add nothing to the first.
        IEnumerable<Membership> Homes(Term term) => !term.IsKept ? term.Memberships : term.Memberships.OrderBy(each => each.Weight != 0)
            .Where(each => each.Group is null || !droppable.Contains(each.Group)).DefaultIfEmpty(new Membership(null, 1)).Take(1);

        var groups = terms.SelectMany(Homes, (term, home) => (Term: term, Home: home))
            .GroupBy(entry => entry.Home.Group is { } name ? (name, "") : (entry.Term.Name, entry.Term.Key))
            .Select(group => new TermGroup(
                group.Key.Item1, [.. group.Select(entry => entry.Term)], group.First().Term.IsKept ? 1 : group.First().Home.Weight))
            .ToList();
        return groups.CountBy(group => group.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new InputException(Code.BadGroups,
                $"{Wording.Quote(twice)} names both a group and a term outside it. Give the group another name.")
            : groups;
    }

    /// <summary>Overlap is meant, but no data can choose between two groups of the very same terms.</summary>
    public static IEnumerable<Remark> FindTwins(IEnumerable<TermGroup> groups) => groups
        .Where(group => group.Terms[0].Mapped.Count > 1)
        .GroupBy(group => string.Join(' ', group.Terms.Select(term => term.Key)), group => Wording.Quote(group.Name))
        .Where(same => same.Count() > 1)
        .Select(same => new Remark(Code.CopiedColumns,
            "Groups of the same columns", string.Join(" = ", same.Take(4)), "The data cannot choose among them. Keep one."));
}
