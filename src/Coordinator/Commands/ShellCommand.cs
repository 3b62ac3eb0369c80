using System.CommandLine;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Spells a run as one command for a POSIX shell, with the values of the job file and the variables written out.</summary>
internal static class ShellCommand
{
    /// <summary>The R and Python packages put their user's call here, as their own command names files that do not last.</summary>
    private const string CallVariable = Setting.VariablePrefix + "CALL";

    public static string Of(string command, string? argument, Settings settings, IEnumerable<Setting> shown)
    {
        if (Environment.GetEnvironmentVariable(CallVariable) is { Length: > 0 } call)
        {
            return call;
        }

        IEnumerable<string> Words(Setting setting) => setting.Option is Option<bool>
            ? settings.Get((Setting<bool>)setting) ? ["--" + setting.Name] : []
            : ["--" + setting.Name, Quote(settings.TextOf(setting)!)];
        string[] positional = argument is null ? [] : [Quote(argument)];
        return string.Join(' ', ["vgpencr", command, .. positional, .. shown.Where(settings.IsGiven).SelectMany(Words)]);
    }

    public static string Quote(string word) => word.Length > 0 && word.All(IsPlain) ? word : $"'{word.Replace("'", @"'\''")}'";

    private static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || "-_./:,+".Contains(letter);
}
