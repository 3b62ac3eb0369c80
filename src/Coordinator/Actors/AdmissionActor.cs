using Akka.Actor;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>Answers workers from the moment the port is open, which is before there is a job, and passes on those that may join.</summary>
internal sealed class AdmissionActor : ReceiveActor
{
    public AdmissionActor()
    {
        Action<Hello> answer = _ => Sender.Tell(new Standby());
        Receive<Open>(open => answer = open.Coordinator.Forward);
        Receive<Standby>(standby => answer = _ => Sender.Tell(standby));
        Receive<Dismissed>(dismissed => answer = _ => Sender.Tell(dismissed));
        Receive<Hello>(hello => hello.Version != Session.Version, RefuseVersion);
        Receive<Hello>(hello => answer(hello));
    }

    public static Props Props { get; } = Props.Create<AdmissionActor>();

    private void RefuseVersion(Hello hello)
    {
        Logs.Coded("worker-refused")
            .Warning("Refused worker {Worker} of version {Version}.", ClusterNode.Describe(Sender.Path.Address), hello.Version);
        Sender.Tell(new Refused($"Its version is {Session.Version}, and the worker's is {hello.Version}. Install the same on both."));
    }

    /// <summary>The job has started.</summary>
    public sealed record Open(IActorRef Coordinator);
}
