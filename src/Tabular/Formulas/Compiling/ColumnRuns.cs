using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>
/// Neighbouring columns of genotypes or of a matrix that a formula takes in only as plain terms of its '.' or cols(). The formula
/// treats them all alike, so it is compiled for the first of each run alone, and the others follow that one into the design.
/// </summary>
internal sealed class ColumnRuns
{
    /// <summary>By the first column of their run.</summary>
    private readonly Dictionary<string, List<string>> _followers = [];

    private ColumnRuns(List<string> header) => Header = header;

    /// <summary>The names without the followers.</summary>
    public List<string> Header { get; }

    public int FollowerCount => _followers.Values.Sum(run => run.Count);

    /// <summary>Null where the formula does more with its wildcard than add it.</summary>
    /// <param name="formula">Not yet compiled.</param>
    /// <param name="names">The table's own columns, and after them the attached ones.</param>
    /// <param name="attached">How many are attached.</param>
    /// <param name="options">They may name columns too.</param>
    /// <param name="groupOf">A run stays within one group.</param>
    public static ColumnRuns? Find(
        Formula formula, IReadOnlyList<string> names, int attached, FrameOptions options, Func<string, string?> groupOf)
    {
        if (attached == 0 || formula.Terms.Walk().Where(ColumnScope.IsWildcard).ToList() is not [var wildcard]
            || !IsAdded(wildcard, formula.Terms))
        {
            return null;
        }

        var isMatched = ColumnScope.Matcher(wildcard);
        HashSet<string> named =
        [
            .. formula.Response.Walk().Concat(formula.Terms.Walk())
                .Select(piece => (piece as Syntax.Name)?.Text ?? (piece as Syntax.Quoted)?.Text).OfType<string>(),
            .. UnquotedName.Candidates(formula.Source).Select(candidate => candidate.Column),
            .. options.NamedColumns.Select(entry => entry.Column), Attachments.PlinkFiles.FamilyColumn,
        ];
        var (runs, first) = (new ColumnRuns([.. names.SkipLast(attached)]), (string?)null);
        foreach (var name in names.Skip(names.Count - attached))
        {
            var isPlain = !named.Contains(name) && isMatched(name);
            if (isPlain && first is not null && groupOf(first) == groupOf(name))
            {
                (runs._followers.GetValueOrDefault(first) ?? (runs._followers[first] = [])).Add(name);
                continue;
            }

            first = isPlain ? name : null;
            runs.Header.Add(name);
        }

        return runs;
    }

    public IReadOnlyList<string> FollowersOf(string? column) =>
        column is not null && _followers.TryGetValue(column, out var run) ? run : [];

    private static bool IsAdded(Syntax wildcard, Syntax terms) => ReferenceEquals(wildcard, terms)
        || (terms is Syntax.Chain chain && chain.Rest.All(link => link.Operator.Text is "+" or "-")
            && (ReferenceEquals(wildcard, chain.First)
                || chain.Rest.Any(link => link.Operator.Text == "+" && ReferenceEquals(wildcard, link.Operand))));
}
