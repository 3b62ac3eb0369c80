using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Says each warning at once, and keeps it for the summary and the report.</summary>
internal sealed class WarningLog
{
    public List<Diagnostic> All { get; } = [];

    public void Add(Diagnostic warning)
    {
        All.Add(warning);
        warning.LogAsWarning();
    }

    public void AddRange(IEnumerable<Diagnostic> warnings) => warnings.ToList().ForEach(Add);
}
