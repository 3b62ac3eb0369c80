using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of an <see cref="AnalysisJob"/>.</summary>
internal sealed class AnalysisRunner(Fitter fitter) : IUnitRunner
{
    /// <summary>The slots of a process share its dataset and its cores.</summary>
    public static Func<IUnitRunner> Load(ByteStore input, int slots)
    {
        var (dataset, team) = (Dataset.Open(input), new CorePool(Math.Min(slots, Environment.ProcessorCount)));
        return () => new AnalysisRunner(new Fitter(dataset, team));
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var (result, seconds) = fitter.Run(Contracts.Read<WorkOrder>(order), cancellation);
        return new UnitOutput(Contracts.Write(result), seconds);
    }
}
