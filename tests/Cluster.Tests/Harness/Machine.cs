using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>What the tests need of the machine beyond .NET. A test skips where that is missing.</summary>
internal static class Machine
{
    public static bool CanMakeNamespaces { get; } =
        OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && Has("unshare")
        && Tool.Run(new ProcessStartInfo("unshare", ["--net", "--mount", "true"])).ExitCode == 0;

    public static bool HasIPv6Loopback => System.Net.NetworkInformation.NetworkInterface.GetAllNetworkInterfaces()
        .SelectMany(each => each.GetIPProperties().UnicastAddresses).Any(each => each.Address.Equals(IPAddress.IPv6Loopback));

    public static void Require(string program) => Skip.IfNot(Has(program), $"{program} is not installed.");

    public static void RequireRoot(params string[] programs)
    {
        Skip.IfNot(CanMakeNamespaces, "Namespaces and mounts need root on Linux.");
        Array.ForEach(programs, Require);
    }

    public static string Run(string program, params string[] arguments) =>
        Tool.Run(new ProcessStartInfo(program, arguments)).Succeeded().Output;

    /// <summary>The same command, run by another that sets the scene for it.</summary>
    public static ProcessStartInfo Under(this ProcessStartInfo start, string program, params string[] arguments)
    {
        foreach (var word in arguments.Append(start.FileName).Reverse())
        {
            start.ArgumentList.Insert(0, word);
        }

        start.FileName = program;
        return start;
    }

    /// <summary>A port to name before its listener starts. It is below the range that is handed out by chance.</summary>
    public static int FreePort()
    {
        while (true)
        {
            using var listener = new TcpListener(IPAddress.Loopback, Random.Shared.Next(20_000, 32_000));
            try
            {
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Try another.
            }
        }
    }

    private static bool Has(string program) =>
        Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Any(folder =>
            File.Exists(Path.Combine(folder, program)));
}
