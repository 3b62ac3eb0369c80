using Akka.Event;

namespace VgpencrCluster.Shared.Logging;

/// <summary>
/// Takes Akka.NET's lines from before its loggers start and after they stop, which would go to standard output.
/// </summary>
internal sealed class AkkaFallbackLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{Line:l}", message.ToString());
}
