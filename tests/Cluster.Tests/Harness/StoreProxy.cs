using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Stands before an <see cref="ObjectStore"/> on its host, to note each request and to spoil those that a test picks.</summary>
internal sealed class StoreProxy : IDisposable
{
    private readonly CancellationTokenSource _closing = new();
    private readonly Func<Exchange, Task> _serve;
    private readonly Func<Socket> _openSocket;
    private readonly Socket _listener;

    /// <param name="network">The store's.</param>
    /// <param name="host">The store's.</param>
    /// <param name="serve">Answers one request. The connection is closed after it.</param>
    public StoreProxy(TestNetwork network, int host, Func<Exchange, Task> serve)
    {
        (_serve, _openSocket) = (serve, () => network.SocketOn(host));
        _listener = _openSocket();
        _listener.Bind(new IPEndPoint(IPAddress.Parse(TestNetwork.AddressOf(host)), 0));
        _listener.Listen();
        _ = Task.Run(AcceptAsync);
    }

    public string Endpoint => $"http://{_listener.LocalEndPoint}";

    public ConcurrentQueue<Exchange> Requests { get; } = [];

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private static string HeaderIn(string head, string name) =>
        Regex.Match(head, $"(?im)^{name}: (.*)\r$") is { Success: true } match ? match.Groups[1].Value : null;

    /// <summary>By its stated length, since the server now and then leaves a connection open that it was asked to close.</summary>
    private static async Task<(string Head, string Body)> ReadMessageAsync(Stream stream)
    {
        using var reader = new StreamReader(stream, Encoding.Latin1, false, bufferSize: 1 << 14, leaveOpen: true);
        var (head, body) = (new StringBuilder(), new StringBuilder());
        while (await reader.ReadLineAsync() is [_, ..] line)
        {
            head.Append(line).Append("\r\n");
        }

        var content = new char[int.Parse(HeaderIn($"{head}", "Content-Length") ?? "0", null)];
        body.Append(content, 0, content is [] ? 0 : await reader.ReadBlockAsync(content));
        for (var isChunked = HeaderIn($"{head}", "Transfer-Encoding") is not null; isChunked;)
        {
            var size = await reader.ReadLineAsync();
            var chunk = new char[Convert.ToInt32(size, 16) + 2];
            body.Append(size).Append("\r\n").Append(chunk, 0, await reader.ReadBlockAsync(chunk));
            isChunked = chunk.Length > 2;
        }

        return ($"{head}", $"{body}");
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptAsync(_closing.Token));
        }
    }

    private async Task ServeAsync(Socket client)
    {
        await using var stream = new NetworkStream(client, ownsSocket: true);
        var exchange = new Exchange(this, (await ReadMessageAsync(stream)).Head, stream);
        Requests.Enqueue(exchange);
        await _serve(exchange);
    }

    internal sealed class Exchange(StoreProxy proxy, string head, NetworkStream client)
    {
        public string Target => head.Split(' ')[1];

        public bool IsListing => Target.Contains("list-type", StringComparison.Ordinal);

        /// <summary>The first byte of an object that is asked for, or −1.</summary>
        public long Start => Header("Range") is { } range ? long.Parse(range.Split('=', '-')[1], null) : -1;

        public bool IsFor(string name) => Target.EndsWith("/" + name, StringComparison.Ordinal);

        public string Header(string name) => HeaderIn(head, name);

        /// <param name="mostBytes">Of the store's answer, with its head.</param>
        /// <param name="edit">Changes that head.</param>
        public async Task PassAsync(int mostBytes = int.MaxValue, Func<string, string> edit = null)
        {
            using var socket = proxy._openSocket();
            await socket.ConnectAsync(IPAddress.Loopback, ObjectStore.Port);
            await using var store = new NetworkStream(socket);
            await store.WriteAsync(Encoding.Latin1.GetBytes(head + "Connection: close\r\n\r\n"));
            var (answerHead, body) = await ReadMessageAsync(store);
            var answer = Encoding.Latin1.GetBytes($"{(edit is null ? answerHead : edit(answerHead))}\r\n{body}");
            await client.WriteAsync(answer.AsMemory(0, Math.Min(mostBytes, answer.Length)));
        }

        /// <summary>As some servers do, the message quotes the request's credentials.</summary>
        public Task RefuseAsync(int status, string code, string headers = "") => AnswerAsync(
            status, $"<Error><Code>{code}</Code><Message>{Header("Authorization")} {Header("x-amz-security-token")}</Message></Error>",
            headers);

        public async Task AnswerAsync(int status, string body, string headers = "") => await client.WriteAsync(Encoding.Latin1.GetBytes(
            $"HTTP/1.1 {status} Status\r\n{headers}Content-Length: {body.Length}\r\nConnection: close\r\n\r\n{body}"));

        public void Reset() => client.Socket.Close(timeout: 0);

        /// <summary>Keeps the connection open, and says nothing more.</summary>
        public Task HangAsync() => Task.Delay(Timeout.Infinite, proxy._closing.Token);
    }
}
