using System.Buffers;
using MessagePack;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>A work order as MessagePack values. Orders are never stored, and both ends have the same version.</summary>
internal static class AnalysisOrders
{
    public static byte[] Write(WorkOrder order)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        var (split, cavi) = (order.Split, order.Options.Cavi);
        writer.Write((int)order.Kind);
        writer.Write(split.Seed);
        writer.Write(split.Folds);
        writer.Write(split.InnerFolds);
        writer.Write(split.Repeat);
        writer.Write(split.Fold);
        writer.Write(split.InnerFold);
        writer.Write(order.Options.Standardize);
        writer.Write((int)order.Options.UHat);
        writer.Write(order.Options.PathTolerance);
        writer.Write((int)cavi.Tau.Rule);
        writer.Write(cavi.Tau.Value);
        writer.Write(cavi.Tolerance);
        writer.Write(cavi.MaxCycles);
        writer.Write(cavi.RunsAllCycles);
        writer.WriteRegion(order.Region);
        writer.WriteNumbers(order.Lambdas);
        writer.WriteNumbers(order.Level is { } level ? [level] : []);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static WorkOrder Read(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        return new WorkOrder(
            (UnitKind)reader.ReadInt32(),
            new Split(reader.ReadInt64(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32()),
            new FitOptions
            {
                Standardize = reader.ReadBoolean(),
                UHat = (UHat)reader.ReadInt32(),
                PathTolerance = reader.ReadDouble(),
                Cavi = new CaviOptions
                {
                    Tau = new Tau((TauRule)reader.ReadInt32(), reader.ReadDouble()),
                    Tolerance = reader.ReadDouble(),
                    MaxCycles = reader.ReadInt32(),
                    RunsAllCycles = reader.ReadBoolean(),
                },
            },
            reader.ReadRegion(),
            reader.ReadNumbers(),
            reader.ReadNumbers() is [var level] ? level : null);
    }
}
