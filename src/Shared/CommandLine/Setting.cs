using System.CommandLine;
using System.Globalization;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>An option that may come from a flag, a VGPENCR_* variable or a job file, and is parsed the same way from each.</summary>
internal abstract class Setting(string name, Option option, bool isPath) : IMention
{
    public const string VariablePrefix = "VGPENCR_";

    /// <summary>The flag without its dashes, and the key in a job file.</summary>
    public string Name => name;

    public string Variable => VariablePrefix + name.ToUpperInvariant().Replace('-', '_');

    public Option Option => option;

    /// <summary>In a job file, a relative path starts from the file's own folder.</summary>
    public bool IsPath => isPath;

    public override string ToString() => option.Name;

    /// <summary>Refuses a value that cannot be parsed.</summary>
    public abstract void Check(Settings settings);

    public static Setting<bool> Switch(string name, string help) =>
        new(name, new Option<bool>("--" + name) { Description = help }, ParseSwitch, fallback: false);

    public static Setting<string?> Text(string name, string valueName, string help) =>
        Custom<string?>(name, valueName, help, NotEmpty, null);

    public static Setting<string?> Path(string name, string valueName, string help) =>
        new(name, Valued(name, valueName, help), NotEmpty, fallback: null, isPath: true);

    /// <summary>A path that cannot be an address in a bucket.</summary>
    public static Setting<string?> LocalPath(string name, string valueName, string help) =>
        new(name, Valued(name, valueName, help), NotUrl, fallback: null, isPath: true);

    public static Setting<int> Count(string name, string help, int fallback, int least, int most = int.MaxValue) =>
        Custom(name, "N", WithDefault(help, fallback), text => ParseCount(text, least, most), fallback);

    public static Setting<int?> OptionalCount(string name, string help, int least, int most = int.MaxValue) =>
        Custom<int?>(name, "N", help, text => ParseCount(text, least, most), null);

    public static Setting<double> Positive(string name, string help, double fallback) =>
        Custom(name, "X", WithDefault(help, fallback), ParsePositive, fallback);

    /// <summary>One of a few words; the first is the default.</summary>
    public static Setting<T> Choice<T>(string name, string help, params (string Word, T Value)[] choices)
    {
        var words = choices.Select(choice => choice.Word).ToArray();
        T Parse(string text) => Array.IndexOf(words, text.ToLowerInvariant()) is var index and >= 0
            ? choices[index].Value
            : throw new FormatException("one of " + string.Join(", ", words));
        return Custom(name, string.Join('|', words), WithDefault(help, words[0]), Parse, choices[0].Value);
    }

    /// <summary>
    /// <paramref name="parse"/> throws a <see cref="FormatException"/> whose message completes "--name must be …".
    /// </summary>
    public static Setting<T> Custom<T>(string name, string valueName, string help, Func<string, T> parse, T fallback) =>
        new(name, Valued(name, valueName, help), parse, fallback);

    public static int ParseCount(string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new FormatException(
                most == int.MaxValue ? $"a whole number, at least {least}" : $"a whole number from {least} to {most}");

    public static double ParsePositive(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) && value > 0
            ? value
            : throw new FormatException("a positive number");

    private static Option<string> Valued(string name, string valueName, string help) =>
        new("--" + name) { Description = help, HelpName = valueName };

    private static string WithDefault(string help, object fallback) =>
        string.Create(CultureInfo.InvariantCulture, $"{help} [default: {fallback}]");

    private static string NotEmpty(string text) => text.Length > 0 ? text : throw new FormatException("some text");

    private static string NotUrl(string text) =>
        ObjectAddress.SchemeOf(text) is null ? NotEmpty(text) : throw new FormatException("a path on this machine");

    private static bool ParseSwitch(string text) => text.ToLowerInvariant() switch
    {
        "true" or "1" or "yes" => true,
        "false" or "0" or "no" => false,
        _ => throw new FormatException("true or false"),
    };
}

internal sealed class Setting<T>(string name, Option option, Func<string, T> parse, T fallback, bool isPath = false)
    : Setting(name, option, isPath)
{
    public T Fallback => fallback;

    public T Parse(string text) => parse(text);

    public override void Check(Settings settings) => settings.Get(this);
}
