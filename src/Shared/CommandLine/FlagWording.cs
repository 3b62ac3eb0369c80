using System.Text.Json;
using Serilog;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>Puts a diagnostic in the terms of the command line. An option that is not listed is the flag of its own name.</summary>
internal static class FlagWording
{
    public static string Word(this Code code) => Hyphenated(code);

    public static string Words(this Diagnostic diagnostic) => diagnostic.Text.In(Word);

    public static string Word(this UserOption option) => $"{Worded(option)}";

    public static UserOption ToUserOption(this Setting flag) => Enum.Parse<UserOption>(flag.Name.Replace("-", ""), ignoreCase: true);

    public static void LogAsWarning(this Diagnostic warning) =>
        warning.Text.Logger(warning.Code.Word()).Warning("{Warning:l}", warning.Words());

    public static ILogger Logger(this Sentence text, string code) => Logs.Coded(code).ForContext("Parts", text.ToData());

    /// <summary>For clients, which have their own words for options and tables. The parts' texts add up to the command line's.</summary>
    public static List<Dictionary<string, string>> ToData(this Sentence sentence)
    {
        var (parts, data) = (sentence.Parts.Select(Worded).ToArray(), new List<Dictionary<string, string>>());
        for (var place = 0; place < parts.Length; place++)
        {
            if (parts.AsSpan(place) is [Flag { Value: null } bare, string joint and (" " or "="), string value, ..])
            {
                parts[place += 2] =
                    new Flag(bare.Name, value is ['\'', .. var quoted, '\''] ? quoted : value) { Text = bare + joint + value };
            }
            else if (parts.AsSpan(place) is [string earlier, string later, ..])
            {
                parts[place + 1] = earlier + later;
                continue;
            }

            data.Add(parts[place] switch
            {
                Flag { Value: { } meant } flag => new() { ["text"] = flag.Text, ["option"] = flag.Name, ["value"] = meant },
                Flag flag => new() { ["text"] = flag.Text, ["option"] = flag.Name },
                TableFile file => new() { ["text"] = file.ToString(), ["table"] = file.Name },
                var text => new() { ["text"] = (string)text },
            });
        }

        return data;
    }

    private static object Worded(object part) => part switch
    {
        UserOption.AdaptivePrior => new Flag("prior", "adaptive"),
        UserOption.FullPosterior => new Flag("posterior", "full"),
        UserOption.HybridPrior => new Flag("prior", "hybrid"),
        UserOption.Infer => "infer",
        UserOption.Keep => "keep()",
        UserOption.MinRule => new Flag("rule", "min"),
        UserOption.RowPartition => new Flag("partition", "rows"),
        UserOption option => new Flag(Hyphenated(option)),
        Setting setting => new Flag(setting.Name),
        _ => part,
    };

    private static string Hyphenated(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
