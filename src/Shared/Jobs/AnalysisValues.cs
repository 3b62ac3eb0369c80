using MessagePack;
using VgpencrCluster.Core.Paths;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The MessagePack values that orders and results share.</summary>
internal static class AnalysisValues
{
    /// <summary>A zero takes one byte, as most coefficients are.</summary>
    public static void WriteNumbers(this ref MessagePackWriter writer, double[] numbers)
    {
        writer.WriteArrayHeader(numbers.Length);
        foreach (var number in numbers)
        {
            if (number == 0)
            {
                writer.Write(0);
            }
            else
            {
                writer.Write(number);
            }
        }
    }

    public static double[] ReadNumbers(this ref MessagePackReader reader)
    {
        var numbers = new double[reader.ReadArrayHeader()];
        foreach (ref var number in numbers.AsSpan())
        {
            number = reader.ReadDouble();
        }

        return numbers;
    }

    public static void WriteRegion(this ref MessagePackWriter writer, CredibleRegion? region)
    {
        if (region is null)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteNumbers(region.Precisions);
        writer.WriteNumbers(region.Weights);
        writer.Write(region.NoisePrecision);
        writer.Write(region.Explained);
    }

    public static CredibleRegion? ReadRegion(this ref MessagePackReader reader) =>
        reader.TryReadNil()
            ? null
            : new CredibleRegion(reader.ReadNumbers(), reader.ReadNumbers(), reader.ReadDouble(), reader.ReadDouble());
}
