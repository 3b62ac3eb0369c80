using Akka.Actor;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>A node as the process that started it sees it.</summary>
internal interface IHostedNode : IClusterNode, IAsyncDisposable
{
    ActorSystem System { get; }
}
