using System.Reflection;

namespace VgpencrCluster.Shared.Protocol;

/// <summary>What both sides of a session must agree on.</summary>
internal static class Session
{
    /// <summary>The most bytes in one message. Remoting drops a frame of over 128,000 bytes, envelope included.</summary>
    public const int ChunkBytes = 120_000;

    /// <summary>Heartbeats missed in a row that end a session. Counting them forgives a pause of the counting side.</summary>
    public const int SilenceLimit = 8;

    public const string CoordinatorName = "coordinator";

    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    /// <summary>With the commit, or without git a hash of the source: two builds of one release number may compute differently.</summary>
    public static string Version { get; } =
        typeof(Session).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
