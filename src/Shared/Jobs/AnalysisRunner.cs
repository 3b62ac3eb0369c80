using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of an <see cref="AnalysisJob"/>.</summary>
internal sealed class AnalysisRunner(Fitter fitter) : IUnitRunner
{
    /// <summary>The slots of a process share its dataset and its cores.</summary>
    public static Func<IUnitRunner> Load(ByteStore input, int slots)
    {
        var (dataset, team) = (Dataset.Open(input), new CoreTeam(Math.Min(slots, Environment.ProcessorCount)));
        return () => new AnalysisRunner(new Fitter(dataset, team));
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var (result, seconds) = fitter.Run(AnalysisOrders.Read(order), cancellation);
        return new UnitOutput(AnalysisResults.Write(result), seconds);
    }
}
