using System.CommandLine;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>A command whose options are <see cref="Setting"/>s and whose help ends with examples.</summary>
internal sealed class ToolCommand : Command
{
    public ToolCommand(string name, string description, IReadOnlyList<Setting> settings, Func<Settings, Task<int>> run)
        : base(name, description)
    {
        foreach (var setting in settings)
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

    public required IReadOnlyList<string> Examples { get; init; }

    /// <summary>Options of other commands, which are passed over so that those commands' job files serve this one too.</summary>
    public IReadOnlyList<string> IgnoredJobKeys { get; init; } = [];
}
