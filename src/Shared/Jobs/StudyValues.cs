using System.Buffers;
using MessagePack;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Studies;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>A study's orders and scores as MessagePack values. Journals hold the scores, so their layouts must stay readable.</summary>
internal static class StudyValues
{
    private const int ScoreLayout = 1;

    public static byte[] WriteOrder(Replication replication)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var (options, folds) = (replication.Options, replication.Options.Validation!);
        var writer = new MessagePackWriter(buffer);
        writer.Write(replication.Design);
        writer.Write(replication.Size);
        writer.Write(replication.Number);
        writer.WriteFitOptions(options.Fit);
        writer.Write(options.Lambdas);
        writer.Write(folds.Folds);
        writer.Write((int)folds.Rule);
        writer.Write(folds.TunesTau);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static Replication ReadOrder(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        return new Replication(reader.ReadString()!, reader.ReadInt32(), reader.ReadInt32(), new AnalysisOptions
        {
            Fit = reader.ReadFitOptions(),
            Lambdas = reader.ReadInt32(),
            Validation = new FoldOptions
            {
                Folds = reader.ReadInt32(),
                Rule = (SelectionRule)reader.ReadInt32(),
                TunesTau = reader.ReadBoolean(),
            },
        });
    }

    public static byte[] WriteScore(Score score)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        writer.Write(ScoreLayout);
        writer.Write(score.Selection.TruePositives);
        writer.Write(score.Selection.FalsePositives);
        writer.Write(score.Selection.FalseNegatives);
        writer.Write(score.Selection.TrueNegatives);
        writer.WriteNumbers([score.Mspe, score.Mise, score.Seconds, score.Tau, score.Cycles, score.EffectiveSampleSize]);
        writer.Write(score.ReachedLimit);
        writer.WriteArrayHeader(score.Curves.Length);
        foreach (var curve in score.Curves)
        {
            writer.Write(curve.Covariate);
            writer.WriteNumbers(curve.Values);
        }

        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static Score ReadScore(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        if (reader.ReadInt32() is var layout and not ScoreLayout)
        {
            throw new InvalidDataException($"A replication's score has layout {layout}, which this release does not know.");
        }

        var selection = new Confusion(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        var (numbers, reachedLimit, curves) = (reader.ReadNumbers(), reader.ReadBoolean(), new CoefficientCurve[reader.ReadArrayHeader()]);
        foreach (ref var curve in curves.AsSpan())
        {
            curve = new CoefficientCurve(reader.ReadInt32(), reader.ReadNumbers());
        }

        return new Score(selection, numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5], reachedLimit, curves);
    }
}
