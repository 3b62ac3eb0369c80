using System.Buffers;
using MessagePack;
using VgpencrCluster.Core.Methods;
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
        var split = order.Split;
        writer.Write((int)order.Kind);
        writer.Write(split.Seed);
        writer.Write(split.Folds);
        writer.Write(split.InnerFolds);
        writer.Write(split.Repeat);
        writer.Write(split.Fold);
        writer.Write(split.InnerFold);
        writer.WriteFitOptions(order.Options);
        writer.WriteRegion(order.Region);
        writer.WriteNumbers(order.Lambdas);
        writer.WriteNumbers(order.Level is { } level ? [level] : []);
        writer.Write(order.GridSize);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static WorkOrder Read(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        return new WorkOrder(
            (UnitKind)reader.ReadInt32(),
            new Split(
                reader.ReadInt64(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32()),
            reader.ReadFitOptions(),
            reader.ReadRegion(),
            reader.ReadNumbers(),
            reader.ReadNumbers() is [var level] ? level : null)
        {
            GridSize = reader.ReadInt32(),
        };
    }

    public static void WriteFitOptions(this ref MessagePackWriter writer, FitOptions options)
    {
        writer.Write(options.Method.Name);
        writer.Write(options.Standardize);
        writer.Write((int)options.UHat);
        writer.Write(options.PathTolerance);
        writer.Write(options.Sweeps);
        writer.Write(options.Seed);
        writer.Write((int)options.Cavi.Tau.Rule);
        writer.Write(options.Cavi.Tau.Value);
        writer.Write(options.Cavi.Tolerance);
        writer.Write(options.Cavi.MaxCycles);
        writer.Write(options.Cavi.RunsAllCycles);
    }

    public static FitOptions ReadFitOptions(this ref MessagePackReader reader) => new()
    {
        Method = Method.Named(reader.ReadString()!),
        Standardize = reader.ReadBoolean(),
        UHat = (UHat)reader.ReadInt32(),
        PathTolerance = reader.ReadDouble(),
        Sweeps = reader.ReadInt32(),
        Seed = reader.ReadInt64(),
        Cavi = new CaviOptions
        {
            Tau = new Tau((TauRule)reader.ReadInt32(), reader.ReadDouble()),
            Tolerance = reader.ReadDouble(),
            MaxCycles = reader.ReadInt32(),
            RunsAllCycles = reader.ReadBoolean(),
        },
    };
}
