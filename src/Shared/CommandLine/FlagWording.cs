using System.Text.Json;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>Puts a diagnostic in the terms of the command line. An option that is not listed is the flag of its own name.</summary>
internal static class FlagWording
{
    public static string Word(this Code code) => Hyphenated(code);

    public static string Words(this Diagnostic diagnostic) => diagnostic.Text.In(Word);

    public static string Word(this UserOption option) => option switch
    {
        UserOption.AdaptivePrior => "'--prior adaptive'",
        UserOption.FullPosterior => "'--posterior full'",
        UserOption.Keep => "keep()",
        UserOption.MinRule => "'--rule min'",
        UserOption.RowPartition => "'--partition rows'",
        _ => "--" + Hyphenated(option),
    };

    public static UserOption ToUserOption(this Setting flag) => Enum.Parse<UserOption>(flag.Name.Replace("-", ""), ignoreCase: true);

    private static string Hyphenated(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
