using System.Reflection;
using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace VgpencrCluster.Architecture.Tests;

/// <summary>One folder's use of another, with the types that make it. A project's root folder is ".".</summary>
internal sealed record FolderUse(string From, string To, IReadOnlyList<string> Causes)
{
    public override string ToString() => $"{From} -> {To}: {string.Join(", ", Causes.Take(4))}";
}

/// <summary>Which of a project's folders use which. A type belongs to the folder of its file, whatever its namespace.</summary>
internal sealed partial class FolderGraph
{
    private readonly Dictionary<string, (string Folder, string Code)> _sources = [];
    private readonly ILookup<string, FolderUse> _uses;

    public FolderGraph(string project, Assembly assembly)
    {
        ReadSources(Repository.File(project));
        _uses = CompiledUses(assembly).Concat(ConstantUses(assembly))
            .Where(use => _sources.ContainsKey(use.From) && _sources.ContainsKey(use.To))
            .Distinct()
            .GroupBy(
                use => (From: _sources[use.From].Folder, To: _sources[use.To].Folder), use => $"{Short(use.From)} uses {Short(use.To)}")
            .Where(uses => uses.Key.From != uses.Key.To)
            .ToLookup(uses => uses.Key.From, uses => new FolderUse(uses.Key.From, uses.Key.To, [.. uses]));
    }

    public IReadOnlyCollection<string> Types => _sources.Keys;

    public IEnumerable<FolderUse> Uses => _uses.SelectMany(uses => uses);

    public IEnumerable<FolderUse> UsesInCircles => Uses.Where(use => Reaches(use.To, use.From, []));

    /// <summary>The uses that go up a list of layers, or leave it. A folder that is not listed counts as its parent.</summary>
    public IEnumerable<FolderUse> UsesAgainst(List<string> layers)
    {
        int Place(string folder) => layers.Contains(folder) || !folder.Contains('/')
            ? layers.IndexOf(folder)
            : Place(folder[..folder.LastIndexOf('/')]);

        return Uses.Where(use => Place(use.From) < 0 || Place(use.To) < Place(use.From));
    }

    /// <summary>Of the outermost type, since a nested one lies in the same file.</summary>
    public static string NameOf(string fullName) => fullName.Split('+', '/', '`', '<', '[', '&')[0];

    private static string Short(string name) => name[(name.LastIndexOf('.') + 1)..];

    private static IEnumerable<(string From, string To)> CompiledUses(Assembly assembly) =>
        from type in new ArchLoader().LoadAssembly(assembly).Build().Types
        from dependency in type.Dependencies
        from target in dependency.TargetGenericArguments.SelectMany(WithArguments).Append(dependency.Target.FullName)
        select (NameOf(type.FullName), NameOf(target));

    private static IEnumerable<string> WithArguments(ArchUnitNET.Domain.GenericArgument argument) =>
        argument.GenericArguments.SelectMany(WithArguments).Append(argument.Type.FullName);

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^(?:public|internal) (?:[a-z]+ )*(?:class|record|struct|interface|enum|delegate (?:\(.*?\)|\S+)) (\w+)",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^\s*//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    /// <summary>The compiler copies a constant's value and leaves no reference, so these are found in the source.</summary>
    private IEnumerable<(string From, string To)> ConstantUses(Assembly assembly) =>
        from type in assembly.GetTypes()
        from field in type.GetFields(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static)
        where field.IsLiteral && !field.IsPrivate
        let mention = new Regex($@"\b{type.Name}\.{field.Name}\b")
        from source in _sources
        where mention.IsMatch(source.Value.Code)
        select (source.Key, NameOf(type.FullName));

    private void ReadSources(string root)
    {
        foreach (var file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            var folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)).Replace('\\', '/');
            var code = folder.Split('/')[0] is "bin" or "obj" ? "" : Comment().Replace(File.ReadAllText(file), "");
            foreach (Match declaration in Declaration().Matches(code))
            {
                _sources[$"{Namespace().Match(code).Groups[1]}.{declaration.Groups[1]}"] = (folder, code);
            }
        }
    }

    private bool Reaches(string from, string to, HashSet<string> seen) =>
        from == to || (seen.Add(from) && _uses[from].Any(use => Reaches(use.To, to, seen)));
}
