using Serilog;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Says each warning at once, and keeps it for the summary and the report.</summary>
internal sealed class WarningLog
{
    private readonly List<string> _warnings = [];

    public IReadOnlyList<string> All => _warnings;

    public void Add(string warning)
    {
        _warnings.Add(warning);
        Log.Warning("{Warning:l}", warning);
    }

    public void AddRange(IEnumerable<string> warnings) => warnings.ToList().ForEach(Add);
}
