using System.Diagnostics;
using System.Text.RegularExpressions;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>A network with a store, which tests share. The first of them starts it, so that each can skip with the reason.</summary>
public sealed class StoreSite : IDisposable
{
    internal const string Bucket = "data";
    internal const int StoreHost = 0, CoordinatorHost = 1, WorkerHost = 2;

    private Task _started;

    internal TestNetwork Network { get; private set; }

    internal ObjectStore Store { get; private set; }

    public void Dispose()
    {
        Store?.Dispose();
        Network?.Dispose();
    }

    internal Task StartAsync() => _started ??= StartOnceAsync();

    /// <summary>All that has come from the store's host through this host's interface, with the packets' headers.</summary>
    internal long BytesFromStore(int host) =>
        long.Parse(Regex.Match(Nft(host, "list table ip traffic"), @"bytes (\d+)").Groups[1].Value, null);

    private async Task StartOnceAsync()
    {
        Machine.RequireRoot("ip", "nft", "weed");
        Network = new TestNetwork(hosts: 3);
        Store = await ObjectStore.StartAsync(Network, StoreHost);
        await Store.MakeBucketAsync(Bucket);
        Array.ForEach([CoordinatorHost, WorkerHost], host => Nft(host,
            "add table ip traffic; add chain ip traffic in { type filter hook input priority 0; }; "
            + $"add rule ip traffic in iifname eth0 ip saddr {TestNetwork.AddressOf(StoreHost)} counter"));
    }

    private string Nft(int host, string command) => Tool.Run(Network.On(host, new ProcessStartInfo("nft", [command]))).Succeeded().Output;
}

[CollectionDefinition(nameof(StoreSite))]
public sealed class SharedStoreSite : ICollectionFixture<StoreSite>;
