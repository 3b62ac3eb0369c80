using Akka.Actor;
using VgpencrCluster.Coordinator.Actors;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Cluster.Tests.Actors;

public sealed class AdmissionActorTests : ActorTest
{
    private static readonly Hello Hello = new(Session.Version);

    [Fact]
    public void A_worker_stands_by_before_the_job_is_passed_on_during_it_and_dismissed_after_it()
    {
        var (admission, worker, coordinator) = (Sys.ActorOf(AdmissionActor.Props), CreateTestProbe(), CreateTestProbe());
        var peer = Remote(worker, "a");
        admission.Tell(Hello, peer);
        worker.ExpectMsg<Standby>();

        admission.Tell(new AdmissionActor.Open(coordinator));
        admission.Tell(Hello, peer);
        coordinator.ExpectMsgFrom(peer, Hello);

        admission.Tell(new Dismissed(Dismissal.JobFailed));
        admission.Tell(Hello, peer);
        worker.ExpectMsg(new Dismissed(Dismissal.JobFailed));
    }

    [Fact]
    public void Another_version_is_refused_with_both()
    {
        Sys.ActorOf(AdmissionActor.Props).Tell(new Hello("0.0.1"), TestActor);

        Assert.Contains($"is {Session.Version}, and the worker's is 0.0.1", ExpectMsg<Refused>().Reason);
    }
}
