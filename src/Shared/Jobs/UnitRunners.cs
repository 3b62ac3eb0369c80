using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The worker's side of each <see cref="JobKind"/>.</summary>
internal static class UnitRunners
{
    /// <summary>
    /// Reads a job's input once per process, and returns the maker of each slot's runner. A large unit borrows the
    /// cores of idle <paramref name="slots"/>. <paramref name="closing"/> frees what the runners share.
    /// </summary>
    public static Func<IUnitRunner> Load(JobKind kind, ByteStore input, int slots, DataRoot root, CancellationToken closing) => kind switch
    {
        JobKind.Analysis => AnalysisRunner.Load(input, slots),
        JobKind.TimedWaits => () => new TimedWaitRunner(),
        JobKind.Inference => InferenceRunner.Load(input, slots),
        JobKind.Reading => ReadingRunner.Load(input, slots, root, closing),
        JobKind.Study => () => new StudyRunner(),
        _ => throw new InvalidDataException($"Unknown kind of job: {kind}."),
    };
}
