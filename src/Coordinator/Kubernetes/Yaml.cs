using System.Globalization;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>Builds and edits YAML nodes.</summary>
internal static class Yaml
{
    /// <summary>In quotes, so that a user's word stays text even if it reads as a number, a truth value or markup.</summary>
    public static YamlScalarNode Text(string text) => new(text) { Style = ScalarStyle.DoubleQuoted };

    /// <summary>As a block, which is easier to read, unless the text has a character that a block might change.</summary>
    public static YamlScalarNode Lines(string text) =>
        text.All(letter => letter is '\n' or (>= ' ' and <= '~')) ? new(text) { Style = ScalarStyle.Literal } : Text(text);

    public static YamlScalarNode Number(long number) => new(number.ToString(CultureInfo.InvariantCulture));

    public static YamlMappingNode Map(params IEnumerable<(string Key, YamlNode Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create((YamlNode)entry.Key, entry.Value)));

    public static YamlSequenceNode List(params IEnumerable<YamlNode> items) => new(items);

    /// <summary>The mapping at a path of keys, made where it is absent.</summary>
    public static YamlMappingNode At(this YamlMappingNode node, params IEnumerable<string> keys) =>
        keys.Aggregate(node, (parent, key) => parent.Child<YamlMappingNode>(key));

    public static YamlSequenceNode ListAt(this YamlMappingNode node, string key) => node.Child<YamlSequenceNode>(key);

    public static void Set(this YamlMappingNode node, string key, YamlNode value) => node.Children[key] = value;

    public static YamlMappingNode Read(TextReader text)
    {
        var stream = new YamlStream();
        stream.Load(text);
        return (YamlMappingNode)stream.Documents.Single().RootNode;
    }

    public static void Write(IEnumerable<YamlMappingNode> documents, TextWriter output)
    {
        foreach (var document in documents)
        {
            using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
            var settings = EmitterSettings.Default.WithNewLine("\n").WithIndentedSequences();
            new YamlStream(new YamlDocument(document)).Save(new Emitter(text, settings), assignAnchors: false);
            output.Write("---\n" + text.ToString()[..^"...\n".Length]);
        }
    }

    private static T Child<T>(this YamlMappingNode node, string key)
        where T : YamlNode, new() => (T)(node.Children.TryGetValue(key, out var child) ? child : node.Children[key] = new T());
}
