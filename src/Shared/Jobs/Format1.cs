using MessagePack;
using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// Reads the results in a journal of format 1, which are values in a fixed order. Its releases had a floor under the noise
/// variance and no cap on the paired rule, so a result that either has shaped is not taken over.
/// </summary>
internal static class Format1
{
    /// <summary>The result in today's format, or null where the unit must be computed again.</summary>
    public static byte[]? Upgrade(IJob job, int unitId, byte[] result)
    {
        if (job.Kind != JobKind.Analysis)
        {
            return job.Kind == JobKind.Study ? Contracts.Write(ReadScore(result)) : result;
        }

        var found = ReadResult(result);
        var isAnotherModel = found.Path is { Solutions: [var model] }
            && Contracts.Read<WorkOrder>(job.OrderFor(unitId)) is { Kind: UnitKind.Model, Lambdas: [var lambda] } && lambda != model.Lambda;
        return isAnotherModel ? null : Contracts.Write(found);
    }

    /// <summary>Whether the noise is so small a part of the response that the floor may have mattered.</summary>
    public static bool MayHaveMetFloor(IJob job, IEnumerable<byte[]> results)
    {
        if (job.Kind != JobKind.Analysis)
        {
            return false;
        }

        var (data, methods) = (Dataset.Open(job.Input), job.Options.GetValueOrDefault("methods") ?? job.Options["method"]);
        double loss = 0, weight = 0, leastShare = double.PositiveInfinity;
        foreach (var result in results.Select(ReadResult))
        {
            (loss, weight) = (loss + (result.Path?.Losses.Min() ?? 0), weight + (result.Path?.HeldOutWeight ?? 0));
            leastShare = Math.Min(leastShare, result switch
            {
                { Posterior.Problem.Region.NoisePrecision: var precision } => 1 / precision,
                { Posterior: not null, Path.Solutions: [.., var densest] } =>
                    new ResidualChecks(data, null, densest.Coefficients, Family.Gaussian, new(CorePool.Alone)).UnexplainedShare,
                _ => leastShare,
            });
        }

        // A prior gives way at a residual of eight times its rate, and twice that leaves room for the folds.
        var (rows, variance) = (data.Header.RowCount, data.Header.ResponseVariance);
        leastShare = weight > 0 ? Math.Min(leastShare, loss / weight / variance) : leastShare;
        return leastShare * rows < (methods.Contains("bglss") ? 1.6 : 0.16)
            || (methods.Contains("ssgl") && variance > 4.0 * rows);
    }

    private static WorkResult ReadResult(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        var (hasParts, reachedLimit) = (reader.ReadInt32() == 2, reader.ReadBoolean());
        PenalisedRegion? problem = null;
        if (!reader.TryReadNil())
        {
            var (precisions, weights) = (Numbers(ref reader), Numbers(ref reader));
            problem = new(new CredibleRegion(precisions, reader.ReadDouble(), reader.ReadDouble()), weights);
        }

        var (hasPosterior, hasModel, sampleSize) =
            hasParts ? (reader.ReadBoolean(), reader.ReadBoolean(), Numbers(ref reader)) : (problem is not null, false, []);
        return new WorkResult
        {
            Posterior = hasPosterior ? ReadPosterior(ref reader) with { Problem = problem } : null,
            Path = hasParts || !hasPosterior ? ReadPath(ref reader) : null,
            Model = hasModel ? ReadSolution(ref reader) : null,
            ReachedLimit = reachedLimit,
            EffectiveSampleSize = sampleSize is [var size] ? size : null,
        };
    }

    private static PosteriorResult ReadPosterior(ref MessagePackReader reader)
    {
        var (largest, smallest, elbo, tau) = (reader.ReadDouble(), reader.ReadDouble(), Numbers(ref reader), reader.ReadDouble());
        return new(new(largest, smallest), reader.ReadInt32()) { Elbo = elbo, Tau = tau };
    }

    private static Solution ReadSolution(ref MessagePackReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), Numbers(ref reader));

    private static PathResult ReadPath(ref MessagePackReader reader)
    {
        var (weight, losses) = (reader.ReadDouble(), Numbers(ref reader));
        var changes = new int[losses.Length][];
        foreach (ref var groups in changes.AsSpan())
        {
            groups = Contracts.Read<int[]>(ref reader);
        }

        var (violation, solutions) = (reader.ReadDouble(), new Solution[reader.ReadArrayHeader()]);
        foreach (ref var solution in solutions.AsSpan())
        {
            solution = ReadSolution(ref reader);
        }

        return new PathResult(weight, losses, changes, violation, solutions);
    }

    private static Score ReadScore(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        reader.Skip();
        var selection = new Confusion(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        var (numbers, reachedLimit, curves) = (Numbers(ref reader), reader.ReadBoolean(), new CoefficientCurve[reader.ReadArrayHeader()]);
        foreach (ref var curve in curves.AsSpan())
        {
            curve = new CoefficientCurve(reader.ReadInt32(), Numbers(ref reader));
        }

        return new Score(selection, numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5], reachedLimit, curves);
    }

    private static double[] Numbers(ref MessagePackReader reader) => Contracts.Read<double[]>(ref reader);
}
