using System.Diagnostics;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of a <see cref="ReadingJob"/>. All slots of a process share one, and with it the parsed batches.</summary>
internal sealed class ReadingRunner(ReadingInput input, int cores, DataRoot root) : IUnitRunner
{
    private readonly Batch?[] _batches = new Batch?[input.Batches.Length];
    private readonly Lock[] _gates = [.. input.Batches.Select(_ => new Lock())];

    public static Func<IUnitRunner> Load(ReadingInput input, int slots, DataRoot root, CancellationToken closing)
    {
        var runner = new ReadingRunner(input, Math.Min(slots, Environment.ProcessorCount), root);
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

            var batch = _batches[work.Batch] ??=
                PinnedParts.Read(input.Batches[work.Batch], root, () => new Batch(input, work.Batch, cancellation), cancellation);
            var result = work.Step == ReadingStep.Sums
                ? batch.Slice(work, cores, cancellation)
                : Contracts.Write(batch.Answer(work, cores, cancellation));
            return new UnitOutput(result, new PhaseSeconds(Stopwatch.GetElapsedTime(start).TotalSeconds, 0, 0, 0));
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
