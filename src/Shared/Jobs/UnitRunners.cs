using VgpencrCluster.Core.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The worker's side of each <see cref="JobKind"/>.</summary>
internal static class UnitRunners
{
    /// <summary>
    /// Reads a job's input once per process, and returns the maker of each slot's runner. A large unit borrows the
    /// cores of idle <paramref name="slots"/>.
    /// </summary>
    public static Func<IUnitRunner> Load(JobKind kind, ByteStore input, int slots) => kind switch
    {
        JobKind.Analysis => AnalysisRunner.Load(input, slots),
        JobKind.TimedWaits => () => new TimedWaitRunner(),
        JobKind.Inference => InferenceRunner.Load(input, slots),
        JobKind.Study => () => new StudyRunner(),
        _ => throw new InvalidDataException($"Unknown kind of job: {kind}."),
    };
}
