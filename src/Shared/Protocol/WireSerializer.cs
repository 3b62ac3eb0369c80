using Akka.Actor;
using Akka.Serialization;

namespace VgpencrCluster.Shared.Protocol;

/// <summary>Gives <see cref="WireFormat"/> to remoting.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : Serializer(system)
{
    public override int Identifier => 7400;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => WireFormat.Encode((IWireMessage)obj);

    public override object FromBinary(byte[] bytes, Type? type) => WireFormat.Decode(bytes);
}
