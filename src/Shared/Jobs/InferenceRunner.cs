using System.Security.Cryptography;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of an <see cref="InferenceJob"/>.</summary>
internal sealed class InferenceRunner(SplitTester tester) : IUnitRunner
{
    public static Func<IUnitRunner> Load(ByteStore input, int slots)
    {
        var (dataset, team) = (Dataset.Open(input), new CorePool(Math.Min(slots, Environment.ProcessorCount)));
        return () => new InferenceRunner(new SplitTester(dataset, team));
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var test = Contracts.Read<TestOrder>(order);
        var (result, seconds) = tester.Run(test, cancellation);
        var hash = test is { Refit: null, Sets: null } ? null : SHA256.HashData(order);
        return new UnitOutput(Contracts.Write(result with { OrderHash = hash }), seconds);
    }
}
