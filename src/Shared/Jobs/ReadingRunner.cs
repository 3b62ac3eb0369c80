using System.Diagnostics;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Reading;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of a <see cref="ReadingJob"/>. All slots of a process share one, and with it the parsed batches.</summary>
internal sealed class ReadingRunner(ReadingInput input, int cores, DataRoot root) : IUnitRunner
{
    private readonly Batch?[] _batches = new Batch?[input.Batches.Length];
    private readonly Lock[] _gates = [.. input.Batches.Select(_ => new Lock())];

    public static Func<IUnitRunner> Load(ByteStore input, int slots, DataRoot root, CancellationToken closing)
    {
        var bytes = new byte[input.Length];
        input.Read<byte>(0, bytes);
        var runner = new ReadingRunner(Contracts.Read<ReadingInput>(bytes), Math.Min(slots, Environment.ProcessorCount), root);
        closing.Register(() => Task.Run(runner.Close, CancellationToken.None));
        return () => runner;
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var (work, start) = (Contracts.Read<ReadingOrder>(order), Stopwatch.GetTimestamp());
        lock (_gates[work.Batch])
        {
            cancellation.ThrowIfCancellationRequested();
            if (work is { Step: ReadingStep.Sums, Sum: null } && _batches[work.Batch] is not { IsSummed: true })
            {
                throw new OrderTooShortException();
            }

            var batch = _batches[work.Batch] ??= Parse(work.Batch, cancellation);
            var result = work.Step == ReadingStep.Sums
                ? batch.Slice(work, cores, cancellation)
                : Contracts.Write(batch.Answer(work, cores, cancellation));
            return new UnitOutput(result, new PhaseSeconds(Stopwatch.GetElapsedTime(start).TotalSeconds, 0, 0, 0));
        }
    }

    /// <summary>Of the file that a link leads to.</summary>
    private static (long Bytes, DateTime Written) Stamp(Part part)
    {
        using var file = File.OpenHandle(part.Path, share: FileShare.ReadWrite);
        return (RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));
    }

    private static T Seeing<T>(Part part, Func<T> look)
    {
        try
        {
            return look();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InputException)
        {
            var cause = fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : fault.Message;
            throw new UnitDeclinedException($"It cannot see {part.Path}: {cause}", fault);
        }
    }

    private static UnitDeclinedException OtherVersion(Part part) =>
        new($"It sees another version of {part.Path} than the coordinator saw at its start.");

    private Batch Parse(int index, CancellationToken cancellation)
    {
        var stamps = input.Batches[index].Select(version => (version.Part, Stamp: Seeing(version.Part, () =>
        {
            cancellation.ThrowIfCancellationRequested();
            root.Require(version.Part.Path);
            var stamp = Stamp(version.Part);
            return stamp.Bytes == version.Part.Bytes && PartVersion.ChecksumOf(version.Part.Path) == version.Checksum
                ? stamp
                : throw OtherVersion(version.Part);
        }))).ToList();
        void RequireUnchanged() => stamps.ForEach(each =>
            _ = Seeing(each.Part, () => Stamp(each.Part)) == each.Stamp ? each : throw OtherVersion(each.Part));

        Batch? batch = null;
        try
        {
            batch = new Batch(input, index, cancellation);
            RequireUnchanged();
            return batch;
        }
        catch (Exception fault) when (fault is InputException or UnitDeclinedException)
        {
            // A file that was being rewritten looks damaged, but is no reason to refuse the job.
            batch?.Dispose();
            RequireUnchanged();
            throw;
        }
    }

    private void Close()
    {
        foreach (var (index, gate) in _gates.Index())
        {
            lock (gate)
            {
                _batches[index]?.Dispose();
            }
        }
    }
}
