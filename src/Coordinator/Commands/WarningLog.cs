using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Says each warning at once, and keeps it for the summary and the report.</summary>
internal sealed class WarningLog
{
    public List<Diagnostic> All { get; } = [];

    public void Add(Diagnostic warning)
    {
        All.Add(warning);
        Logs.Coded(warning.Code.Word()).Warning("{Warning:l}", warning.Words());
    }

    public void AddRange(IEnumerable<Diagnostic> warnings) => warnings.ToList().ForEach(Add);
}
