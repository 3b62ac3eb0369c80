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
    /// <summary>A posterior with its region, or a path: all that the units of the variational methods return.</summary>
    private const int EitherLayout = 1;

    /// <summary>A path, with a posterior, a model or an effective sample size beside it.</summary>
    private const int PartsLayout = 2;

    public static byte[] Write(WorkResult result)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        var isEither = result is { Model: null, EffectiveSampleSize: null } and ({ Posterior: null } or { Path: null });
        writer.Write(isEither ? EitherLayout : PartsLayout);
        writer.Write(result.ReachedCycleLimit);
        writer.WriteRegion(result.Posterior?.Region);
        if (!isEither)
        {
            writer.Write(result.Posterior is not null);
            writer.Write(result.Model is not null);
            writer.WriteNumbers(result.EffectiveSampleSize is { } size ? [size] : []);
        }

        if (result.Posterior is { } posterior)
        {
            writer.Write(posterior.Grid.Largest);
            writer.Write(posterior.Grid.Smallest);
            writer.WriteNumbers(posterior.Elbo);
            writer.Write(posterior.Tau);
            writer.Write(posterior.Columns);
        }

        if (result.Path is { } path)
        {
            WritePath(ref writer, path);
        }

        if (result.Model is { } model)
        {
            WriteSolution(ref writer, model);
        }

        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static WorkResult Read(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        var layout = reader.ReadInt32();
        if (layout is not (EitherLayout or PartsLayout))
        {
            throw new InvalidDataException($"A unit's result has layout {layout}, which this release does not know.");
        }

        var (reachedCycleLimit, region) = (reader.ReadBoolean(), reader.ReadRegion());
        if (layout == EitherLayout)
        {
            return region is null
                ? new WorkResult(reachedCycleLimit, null, ReadPath(ref reader))
                : new WorkResult(reachedCycleLimit, ReadPosterior(ref reader, region), null);
        }

        var (hasPosterior, hasModel, sampleSize) = (reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadNumbers());
        return new WorkResult(reachedCycleLimit, hasPosterior ? ReadPosterior(ref reader, region) : null, ReadPath(ref reader))
        {
            Model = hasModel ? ReadSolution(ref reader) : null,
            EffectiveSampleSize = sampleSize is [var size] ? size : null,
        };
    }

    private static PosteriorResult ReadPosterior(ref MessagePackReader reader, CredibleRegion? region) => new(
        region, new LambdaGrid(reader.ReadDouble(), reader.ReadDouble()), reader.ReadNumbers(), reader.ReadDouble(), reader.ReadInt32());

    private static void WriteSolution(ref MessagePackWriter writer, Solution solution)
    {
        writer.Write(solution.Lambda);
        writer.Write(solution.Distance);
        writer.Write(solution.Intercept);
        writer.WriteNumbers(solution.Coefficients);
    }

    private static Solution ReadSolution(ref MessagePackReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadNumbers());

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
            WriteSolution(ref writer, solution);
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
            solution = ReadSolution(ref reader);
        }

        return new PathResult(weight, errors, changes, violation, solutions);
    }
}
