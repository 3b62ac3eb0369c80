using System.CommandLine;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A command whose options are <see cref="Setting"/>s and whose help ends with examples.</summary>
internal sealed class ToolCommand : Command
{
    public ToolCommand(string name, string description, IReadOnlyList<Setting> settings, Func<Settings, Task<int>> run)
        : base(name, description)
    {
        foreach (var setting in Settings = settings)
        {
            Options.Add(setting.Option);
        }

        SetAction(parsed => run(new Settings(parsed, settings, IgnoredJobKeys)));
    }

    public ToolCommand(string name, string description, IReadOnlyList<Setting> settings, Action<Settings> run)
        : this(name, description, settings, values =>
        {
            run(values);
            return Task.FromResult(ExitCodes.Done);
        })
    {
    }

    public IReadOnlyList<Setting> Settings { get; }

    public required IReadOnlyList<string> Examples { get; init; }

    /// <summary>Refuses options that do not go together, as a run would before it reads its data.</summary>
    public Action<Settings>? Check { get; init; }

    /// <summary>Options of other commands, which are passed over so that those commands' job files serve this one too.</summary>
    public IReadOnlyList<string> IgnoredJobKeys { get; init; } = [];

    /// <summary>The options as this command would have them on another machine, where there is only the job file.</summary>
    public Settings ReadJobFile(string path) =>
        new(Parse([$"--job={path}"], new() { ResponseFileTokenReplacer = null }), Settings, IgnoredJobKeys, readsVariables: false);
}
