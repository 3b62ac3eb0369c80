using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Lets the test's own process talk within a network namespace. A socket stays in the namespace in which it was made.</summary>
internal static class NamespaceSockets
{
    private const int NetworkNamespace = 0x40000000;

    public static Socket Open(string name, SocketType type = SocketType.Stream) => Task.Factory.StartNew(
        () =>
        {
            // The thread is made for this alone, and ends in the namespace.
            using var file = File.OpenHandle("/run/netns/" + name);
            return SetNamespace(file, NetworkNamespace) == 0
                ? Make(type)
                : throw new IOException($"Cannot enter {name}: {Marshal.GetLastPInvokeErrorMessage()}");
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();

    /// <summary>It takes only addresses, so that no name goes to the machine's resolver.</summary>
    public static SocketsHttpHandler Handler(string name) => new()
    {
        UseProxy = false,
        ConnectCallback = async (context, cancellation) =>
        {
            var socket = Open(name);
            try
            {
                await socket.ConnectAsync(IPAddress.Parse(context.DnsEndPoint.Host), context.DnsEndPoint.Port, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch
            {
                socket.Dispose();
                throw;
            }
        },
    };

    private static Socket Make(SocketType type) => type == SocketType.Stream
        ? new(AddressFamily.InterNetwork, type, ProtocolType.Tcp) { NoDelay = true }
        : new(AddressFamily.InterNetwork, type, ProtocolType.Tcp);

    [DllImport("libc", EntryPoint = "setns", SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int SetNamespace(SafeFileHandle file, int kind);
}
