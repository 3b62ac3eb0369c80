using System.Text;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Tables;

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
            [
                new NumbersFormatter(), new VectorFormatter(), new MethodFormatter(), new FamilyFormatter(), new EncodingFormatter(),
                new SentenceFormatter(),
            ],
            [ContractlessStandardResolverAllowPrivate.Instance]));

    public static byte[] Write<T>(T value) => MessagePackSerializer.Serialize(value, Options);

    public static T Read<T>(byte[] bytes) => MessagePackSerializer.Deserialize<T>(bytes, Options);

    public static T Read<T>(ref MessagePackReader reader) => MessagePackSerializer.Deserialize<T>(ref reader, Options);

    /// <summary>
    /// An array, or where most are 0, as coefficients are, a map: the length under −1, and the others under their places.
    /// </summary>
    private sealed class NumbersFormatter : IMessagePackFormatter<double[]?>
    {
        public void Serialize(ref MessagePackWriter writer, double[]? value, MessagePackSerializerOptions options)
        {
            if (value is null)
            {
                writer.WriteNil();
                return;
            }

            if (2 * value.AsSpan().Count(0) > value.Length)
            {
                VectorFormatter.WriteMap(ref writer, value);
                return;
            }

            // Adding 0 gives −0 the sign that the map would.
            DoubleArrayFormatter.Instance.Serialize(ref writer, Array.ConvertAll(value, number => number + 0.0), options);
        }

        public double[]? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            reader.NextMessagePackType == MessagePackType.Map
                ? VectorFormatter.ReadMap(ref reader).ToArray()
                : DoubleArrayFormatter.Instance.Deserialize(ref reader, options);
    }

    /// <summary>The same bytes as its array would give.</summary>
    private sealed class VectorFormatter : IMessagePackFormatter<SparseVector?>
    {
        public static void WriteMap(ref MessagePackWriter writer, SparseVector vector)
        {
            writer.WriteMapHeader(1 + vector.Places.Length);
            writer.Write(-1);
            writer.Write(vector.Length);
            for (var index = 0; index < vector.Places.Length; index++)
            {
                writer.Write(vector.Places[index]);
                writer.Write(vector.Values[index]);
            }
        }

        public static SparseVector ReadMap(ref MessagePackReader reader)
        {
            var (count, _, length) = (reader.ReadMapHeader() - 1, reader.ReadInt32(), reader.ReadInt32());
            var (places, values) = (new int[count], new double[count]);
            for (var index = 0; index < count; index++)
            {
                (places[index], values[index]) = (reader.ReadInt32(), reader.ReadDouble());
            }

            return new SparseVector(length, places, values);
        }

        public void Serialize(ref MessagePackWriter writer, SparseVector? value, MessagePackSerializerOptions options)
        {
            if (value is not null && 2 * value.Places.Length < value.Length)
            {
                WriteMap(ref writer, value);
                return;
            }

            DoubleArrayFormatter.Instance.Serialize(ref writer, value?.ToArray(), options);
        }

        public SparseVector? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            reader.NextMessagePackType == MessagePackType.Map ? ReadMap(ref reader)
            : DoubleArrayFormatter.Instance.Deserialize(ref reader, options) is { } dense ? (SparseVector)dense
            : null;
    }

    private sealed class EncodingFormatter : IMessagePackFormatter<Encoding?>
    {
        public void Serialize(ref MessagePackWriter writer, Encoding? value, MessagePackSerializerOptions options) =>
            writer.Write(value?.WebName);

        public Encoding? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            reader.ReadString() is { } name ? TextDecoding.Find(name) : null;
    }

    /// <summary>An array of texts, with a number for each option.</summary>
    private sealed class SentenceFormatter : IMessagePackFormatter<Sentence>
    {
        public void Serialize(ref MessagePackWriter writer, Sentence value, MessagePackSerializerOptions options)
        {
            writer.WriteArrayHeader(value.Parts.Count);
            foreach (var part in value.Parts)
            {
                if (part is UserOption option)
                {
                    writer.Write((int)option);
                }
                else
                {
                    writer.Write((string)part);
                }
            }
        }

        public Sentence Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
        {
            Sentence sentence = new(0, 0);
            for (var left = reader.ReadArrayHeader(); left > 0; left--)
            {
                sentence = reader.NextMessagePackType == MessagePackType.Integer
                    ? (Sentence)$"{sentence}{(UserOption)reader.ReadInt32()}"
                    : (Sentence)$"{sentence}{reader.ReadString()}";
            }

            return sentence;
        }
    }

    private sealed class FamilyFormatter : IMessagePackFormatter<Family>
    {
        public void Serialize(ref MessagePackWriter writer, Family value, MessagePackSerializerOptions options) =>
            writer.Write(Family.All.ToList().IndexOf(value));

        public Family Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => Family.All[reader.ReadInt32()];
    }

    private sealed class MethodFormatter : IMessagePackFormatter<Method>
    {
        public void Serialize(ref MessagePackWriter writer, Method value, MessagePackSerializerOptions options) => writer.Write(value.Name);

        public Method Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => Method.Named(reader.ReadString()!);
    }
}
