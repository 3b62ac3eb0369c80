using System.CommandLine;
using VgpencrCluster.Core;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>The values of one command's options. A flag beats a variable, which beats the job file.</summary>
internal sealed class Settings
{
    /// <summary>A command that lists this setting also reads its options from a file.</summary>
    public static readonly Setting<string?> Job =
        Setting.LocalPath("job", "JOB.toml", "Read options from a TOML file. Flags and VGPENCR_* variables win over it.");

    private readonly Dictionary<Setting, (string Text, Sentence Source)> _given = [];
    private readonly ParseResult _parsed;

    public Settings(ParseResult parsed, IReadOnlyList<Setting> settings, IReadOnlyList<string> ignoredJobKeys, bool readsVariables = true)
    {
        _parsed = parsed;
        foreach (var setting in settings)
        {
            if (parsed.GetResult(setting.Option) is { Implicit: false } flag)
            {
                _given[setting] = (flag.Tokens is [.., var token] ? token.Value : "true", (Sentence)$"{setting}");
            }
            else if (readsVariables && Environment.GetEnvironmentVariable(setting.Variable) is { Length: > 0 } variable)
            {
                _given[setting] = (variable, setting.Variable);
            }
        }

        if (Get(Job) is { } path)
        {
            var keys = settings.Select(setting => setting.Name).Union(ignoredJobKeys).Except([Job.Name]);
            JobFile = JobFile.Read(path, [.. keys, .. parsed.CommandResult.Command.Arguments.Select(KeyOf)]);
            foreach (var setting in settings)
            {
                if (JobFile.Find(setting.Name, setting.IsPath) is { } text)
                {
                    _given.TryAdd(setting, (text, $"'{setting.Name}' in {path}"));
                }
            }
        }
    }

    public JobFile? JobFile { get; }

    public bool IsGiven(Setting setting) => _given.ContainsKey(setting);

    /// <summary>The value as it was typed, or null where the default applies.</summary>
    public string? TextOf(Setting setting) => _given.TryGetValue(setting, out var given) ? given.Text : null;

    public T Get<T>(Setting<T> setting)
    {
        if (!_given.TryGetValue(setting, out var given))
        {
            return setting.Fallback;
        }

        try
        {
            return setting.Parse(given.Text);
        }
        catch (FormatException expected)
        {
            throw new InputException($"{given.Source} must be {expected.Message}, not '{given.Text}'.", expected);
        }
    }

    public T Require<T>(Setting<T?> setting)
        where T : class =>
        Get(setting) ?? throw new InputException($"{setting} is required. {setting.Option.Description}");

    /// <summary>A file named by a positional argument, or by the job file under the argument's name in lower case.</summary>
    public string? FindPath(Argument<string?> argument) => _parsed.GetValue(argument) ?? JobFile?.Find(KeyOf(argument), isPath: true);

    public string RequirePath(Argument<string?> argument) =>
        FindPath(argument) ?? throw new InputException($"{argument.Name} is required. {argument.Description}");

    public T? Get<T>(Argument<T> argument) => _parsed.GetValue(argument);

    public void RefuseTogether(params Setting[] exclusive)
    {
        if (exclusive.Where(IsGiven).ToList() is [var first, var second, ..])
        {
            throw new InputException($"{_given[first].Source} and {_given[second].Source} exclude each other. Give one of them.");
        }
    }

    private static string KeyOf(Argument argument) => argument.Name.ToLowerInvariant();
}
