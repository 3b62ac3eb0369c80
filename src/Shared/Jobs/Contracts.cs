using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;
using VgpencrCluster.Core.Methods;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// Orders and results as MessagePack. A result's members have numbered keys, because journals keep it. An order's go by
/// their names, as both ends have the same version. No type is ever named in the bytes.
/// </summary>
internal static class Contracts
{
    private static readonly MessagePackSerializerOptions Options = MessagePackSerializerOptions.Standard
        .WithSecurity(MessagePackSecurity.UntrustedData)
        .WithResolver(CompositeResolver.Create(
            [new NumbersFormatter(), new MethodFormatter()], [ContractlessStandardResolverAllowPrivate.Instance]));

    public static byte[] Write<T>(T value) => MessagePackSerializer.Serialize(value, Options);

    public static T Read<T>(byte[] bytes) => MessagePackSerializer.Deserialize<T>(bytes, Options);

    public static T Read<T>(ref MessagePackReader reader) => MessagePackSerializer.Deserialize<T>(ref reader, Options);

    /// <summary>A zero takes one byte, as most coefficients are.</summary>
    private sealed class NumbersFormatter : IMessagePackFormatter<double[]>
    {
        public void Serialize(ref MessagePackWriter writer, double[] value, MessagePackSerializerOptions options)
        {
            writer.WriteArrayHeader(value.Length);
            foreach (var number in value)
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

        public double[] Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            DoubleArrayFormatter.Instance.Deserialize(ref reader, options)!;
    }

    private sealed class MethodFormatter : IMessagePackFormatter<Method>
    {
        public void Serialize(ref MessagePackWriter writer, Method value, MessagePackSerializerOptions options) => writer.Write(value.Name);

        public Method Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => Method.Named(reader.ReadString()!);
    }
}
