using System.Globalization;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using VgpencrCluster.Core;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A flat TOML file whose keys are the names of options.</summary>
internal sealed class JobFile
{
    private readonly Dictionary<string, string> _values = [];
    private readonly TomlTable _table;
    private readonly string _folder;

    private JobFile(string path) => (_folder, _table) = (Path.GetDirectoryName(path) ?? "", Parse(path));

    public static JobFile Read(string path, IReadOnlyList<string> knownKeys)
    {
        var file = new JobFile(path);
        foreach (var (written, value) in file._table)
        {
            var key = KeyOf(written);
            if (!knownKeys.Contains(key))
            {
                throw new InputException($"{path}: '{written}' is not an option of this command.{Spelling.Suggest(key, knownKeys)}");
            }

            var text = AsText(value) ?? throw new InputException($"{path}: '{written}' must be a string, a number, true or false.");
            if (!file._values.TryAdd(key, text))
            {
                throw new InputException($"{path}: '{key}' is given twice.");
            }
        }

        return file;
    }

    public string? Find(string key, bool isPath) =>
        _values.GetValueOrDefault(key) is not { } text ? null
        : isPath && text is not ("-" or "") && ObjectAddress.SchemeOf(text) is null ? Path.Combine(_folder, text)
        : text;

    /// <summary>The file's text with other values for some keys, and without those whose value is null.</summary>
    public string With(IReadOnlyDictionary<string, string?> changes)
    {
        var table = new TomlTable();
        foreach (var (written, value) in _table)
        {
            if ((changes.TryGetValue(KeyOf(written), out var changed) ? changed : value) is { } kept)
            {
                table[KeyOf(written)] = kept;
            }
        }

        return TomlSerializer.Serialize(table);
    }

    private static string KeyOf(string written) => written.Replace('_', '-');

    private static TomlTable Parse(string path)
    {
        try
        {
            // The serializer lets the later of two equal keys win, and only the parser refuses them.
            var text = File.ReadAllText(path);
            _ = SyntaxParser.ParseStrict(text);
            return TomlSerializer.Deserialize<TomlTable>(text) ?? [];
        }
        catch (TomlException fault)
        {
            throw new InputException($"{path} is not valid TOML: {fault.Message.Split('\n')[0].Trim()}", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the job file {path}: {fault.Message}", fault);
        }
    }

    private static string? AsText(object? value) => value switch
    {
        string text => text,
        bool or long or double => Convert.ToString(value, CultureInfo.InvariantCulture),
        TomlArray items when items.All(item => AsText(item) is not null) => string.Join(',', items.Select(AsText)),
        _ => null,
    };
}
