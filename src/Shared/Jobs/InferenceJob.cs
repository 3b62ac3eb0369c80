using System.Security.Cryptography;
using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Repeated sample splitting, and the refits that follow it.</summary>
internal sealed class InferenceJob(InferencePlan plan, InferenceSetup setup, IReadOnlyDictionary<string, string> options)
    : PlannedJob<TestOrder, TestResult>(plan, setup.Analysis, options)
{
    public override JobKind Kind => JobKind.Inference;

    public override long BytesPerSlot { get; } = setup.BytesPerSlot;

    /// <summary>Earlier releases also left the sets out for the machine's memory. Such a run resumes without them.</summary>
    public override bool Serves(int unitId, byte[] stored) => Read(unitId, stored) switch
    {
        { Sets.Obstacle: SetObstacle.TooLarge } => setup.WantsSets,
        { OrderHash: { } hash } => hash.SequenceEqual(SHA256.HashData(OrderFor(unitId))),
        _ => true,
    };
}
