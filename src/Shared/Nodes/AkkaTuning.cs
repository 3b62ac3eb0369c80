using Akka.Configuration;
using Akka.Event;
using Akka.Logger.Serilog;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>Each default of Akka.NET that is changed and has no typed option, with its reason.</summary>
internal static class AkkaTuning
{
    private static readonly string Common = $$"""
        akka {
          # Standard output is for results.
          stdout-loglevel = OFF
          stdout-logger-class = "{{typeof(AkkaFallbackLogger).AssemblyQualifiedName}}"
          log-dead-letters = off
          log-serializer-override-on-start = off

          # The programs handle signals, and choose their exit codes.
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off

          # Each tick wakes a thread on a core that could compute, and no timer here needs to be finer.
          scheduler.tick-duration = 40ms

          # The logger starts slowly on a machine whose cores are all busy.
          logger-startup-timeout = 60s
          actor.creation-timeout = 60s
        }
        """;

    private const string Networked = """
        akka {
          remote {
            # A worker knocks until its coordinator is there.
            retry-gate-closed-for = 300ms
            flush-wait-on-shutdown = 500ms
            startup-timeout = 60s
            dot-netty.tcp.connection-timeout = 5s
            # On Linux this would let a second coordinator share the port.
            dot-netty.tcp.tcp-reuse-addr = off
          }

          cluster {
            # Every split-brain strategy can down the coordinator. Here it alone downs others.
            downing-provider-class = ""
            run-coordinated-shutdown-when-down = off
            # The adaptive detector learns from one freeze to wait half a minute for the next death.
            failure-detector.implementation-class = "Akka.Remote.DeadlineFailureDetector, Akka.Remote"

            # A worker gets its shard only when it is up, which takes a round of gossip.
            retry-unsuccessful-join-after = 500ms
            periodic-tasks-initial-delay = 200ms
            leader-actions-interval = 200ms
            gossip-interval = 400ms

            sharding {
              # The shard coordinator never moves, so its state is not worth replicating.
              state-store-mode = ddata
              distributed-data.gossip-interval = 24d
              passivate-idle-entity-after = off
            }
          }
        }
        """;

    // The coordinator watches every member. Its region asks for the shard coordinator before that has started.
    // The role makes it the only replica of the shards' homes: a majority of all nodes is lost when most workers die.
    private static readonly string Coordinator = $$"""
        akka.cluster {
          failure-detector { monitored-by-nr-of-members = 100000, acceptable-heartbeat-pause = {{Session.SilenceLimit}}s }
          sharding { retry-interval = 40ms, role = coordinator }
        }
        """;

    // A worker suspects nobody: one that was frozen or cut off would accuse all the others.
    private const string Worker = """
        akka.cluster {
          failure-detector { monitored-by-nr-of-members = 1, acceptable-heartbeat-pause = 3650d }
          sharding.retry-interval = 200ms
        }
        """;

    public static Config For(NodeRole role) =>
        ConfigurationFactory.ParseString(role == NodeRole.Coordinator ? Coordinator : Worker)
            .WithFallback(ConfigurationFactory.ParseString(Networked))
            .WithFallback(ConfigurationFactory.ParseString(Common));

    /// <summary>What Akka.Hosting would set, which is slow to start, and no JSON library, as nothing is serialized.</summary>
    public static Config ForLocalNode() => ConfigurationFactory.ParseString($"""
        {Common}
        akka.loglevel = {Logs.AkkaLevel.StringFor()}
        akka.loggers = ["{typeof(SerilogLogger).AssemblyQualifiedName}"]
        {SerializerLockdown.NoJson}
        """);

    /// <summary>Sockets and timers need a pool thread at once, also while a large unit has borrowed one for every core.</summary>
    public static void ReservePoolThreads()
    {
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, (2 * Environment.ProcessorCount) + 4), completionThreads);
    }
}
