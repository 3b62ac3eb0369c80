using System.Security.Cryptography;
using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Repeated sample splitting, and the refits that follow it.</summary>
internal sealed class InferenceJob(InferencePlan plan, InferenceSetup setup, IReadOnlyDictionary<string, string> options)
    : PlannedJob<TestOrder, TestResult>(plan, setup.Analysis, options)
{
    public override JobKind Kind => JobKind.Inference;

    public override long BytesPerSlot { get; } = setup.BytesPerSlot;

    public override bool Serves(int unitId, byte[] stored) =>
        Read(unitId, stored).OrderHash is not { } hash || hash.SequenceEqual(SHA256.HashData(OrderFor(unitId)));
}
