using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of an <see cref="AnalysisJob"/>, or of a <see cref="ComparisonJob"/>, with a fitter for each dataset.</summary>
internal sealed class AnalysisRunner(Fitter[] fitters) : IUnitRunner
{
    /// <summary>The slots of a process share its datasets and its cores.</summary>
    public static Func<IUnitRunner> Load(ByteStore input, int slots)
    {
        var datasets = Array.ConvertAll(StoreBundle.Split(input), Dataset.Open);
        var team = new CorePool(Math.Min(slots, Environment.ProcessorCount));
        return () => new AnalysisRunner(Array.ConvertAll(datasets, dataset => new Fitter(dataset, team)));
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var work = Contracts.Read<WorkOrder>(order);
        var (result, seconds) = fitters[work.Dataset].Run(work, cancellation);
        return new UnitOutput(Contracts.Write(result), seconds);
    }
}
