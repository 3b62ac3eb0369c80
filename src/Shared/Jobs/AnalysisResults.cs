using System.Buffers;
using MessagePack;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// A unit's result as MessagePack values, the first of which is the layout's version. Users' journals hold these
/// bytes, so every layout that was ever written must stay readable.
/// </summary>
internal static class AnalysisResults
{
    private const int Layout = 1;

    public static byte[] Write(WorkResult result)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        writer.Write(Layout);
        writer.Write(result.ReachedCycleLimit);
        writer.WriteRegion(result.Posterior?.Region);
        if (result.Posterior is { } posterior)
        {
            writer.Write(posterior.Grid.Largest);
            writer.Write(posterior.Grid.Smallest);
            writer.WriteNumbers(posterior.Elbo);
            writer.Write(posterior.Tau);
            writer.Write(posterior.Columns);
        }
        else
        {
            WritePath(ref writer, result.Path!);
        }

        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static WorkResult Read(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        if (reader.ReadInt32() is var layout and not Layout)
        {
            throw new InvalidDataException($"A unit's result has layout {layout}, which this release does not know.");
        }

        var reachedCycleLimit = reader.ReadBoolean();
        if (reader.ReadRegion() is not { } region)
        {
            return new WorkResult(reachedCycleLimit, null, ReadPath(ref reader));
        }

        var grid = new LambdaGrid(reader.ReadDouble(), reader.ReadDouble());
        return new WorkResult(reachedCycleLimit, new PosteriorResult(region, grid, reader.ReadNumbers(), reader.ReadDouble(), reader.ReadInt32()), null);
    }

    private static void WritePath(ref MessagePackWriter writer, PathResult path)
    {
        writer.Write(path.HeldOutWeight);
        writer.WriteNumbers(path.SquaredErrors);
        foreach (var changes in path.Changes)
        {
            writer.WriteArrayHeader(changes.Length);
            foreach (var group in changes)
            {
                writer.Write(group);
            }
        }

        writer.Write(path.WorstViolation);
        writer.WriteArrayHeader(path.Solutions.Length);
        foreach (var solution in path.Solutions)
        {
            writer.Write(solution.Lambda);
            writer.Write(solution.Distance);
            writer.Write(solution.Intercept);
            writer.WriteNumbers(solution.Coefficients);
        }
    }

    private static PathResult ReadPath(ref MessagePackReader reader)
    {
        var (weight, errors) = (reader.ReadDouble(), reader.ReadNumbers());
        var changes = new int[errors.Length][];
        foreach (ref var groups in changes.AsSpan())
        {
            groups = new int[reader.ReadArrayHeader()];
            foreach (ref var group in groups.AsSpan())
            {
                group = reader.ReadInt32();
            }
        }

        var (violation, solutions) = (reader.ReadDouble(), new Solution[reader.ReadArrayHeader()]);
        foreach (ref var solution in solutions.AsSpan())
        {
            solution = new Solution(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadNumbers());
        }

        return new PathResult(weight, errors, changes, violation, solutions);
    }
}
