using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Reading;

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
        JobKind.Reading => ReadingRunner.Load(Read<ReadingInput>(input), slots, root, closing),
        JobKind.SharedRows => SharedRowsRunner.Load(Read<RowRecipe>(input), slots, root, closing),
        JobKind.Study => () => new StudyRunner(),
        _ => throw new InvalidDataException($"Unknown kind of job: {kind}."),
    };

    private static T Read<T>(ByteStore input)
    {
        var bytes = new byte[input.Length];
        input.Read<byte>(0, bytes);
        return Contracts.Read<T>(bytes);
    }
}
