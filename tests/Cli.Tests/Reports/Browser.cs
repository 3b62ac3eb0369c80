using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests.Reports;

/// <summary>One tab of headless Chromium, driven over its DevTools protocol on loopback.</summary>
internal sealed class Browser : IDisposable
{
    private readonly ScratchFolder _profile = new();
    private readonly ClientWebSocket _socket = new() { Options = { Proxy = null } };
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(3));
    private readonly List<JsonNode> _events = [];
    private readonly Process _process;
    private string? _session;
    private int _lastId;

    private Browser(string program)
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-port=0", $"--user-data-dir={_profile.Root}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "about:blank",
        ];
        _process = Process.Start(new ProcessStartInfo(program, flags) { RedirectStandardError = true })!;
    }

    /// <summary>What the open page asked for, itself included.</summary>
    public IEnumerable<string> Requests =>
        Events("Network.requestWillBeSent").Select(entry => (string)entry["request"]["url"])
            .Where(url => !url.StartsWith("data:", StringComparison.Ordinal));

    /// <summary>All that the open page put on the console, blocked loads and malformed SVG included.</summary>
    public IEnumerable<string> Complaints =>
        Events("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled").Select(entry => entry.ToJsonString());

    /// <summary>Skips the test where there is no Chromium.</summary>
    public static async Task<Browser> StartAsync()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
        var program = Environment.GetEnvironmentVariable("CHROMIUM") ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator).SelectMany(_ => names, Path.Combine).FirstOrDefault(File.Exists);
        Skip.If(program is null, "Chromium is not on PATH, and CHROMIUM does not name it.");
        var browser = new Browser(program);
        try
        {
            await browser.ConnectAsync();
            return browser;
        }
        catch
        {
            browser.Dispose();
            throw;
        }
    }

    public async Task OpenAsync(string path, int width)
    {
        await CallAsync("Emulation.setDeviceMetricsOverride", new { width, height = 800, deviceScaleFactor = 1, mobile = false });
        _events.Clear();
        await CallAsync("Page.navigate", new { url = new Uri(path).AbsoluteUri });
        while (!Events("Page.loadEventFired").Any())
        {
            _events.Add(await ReceiveAsync());
        }

        // Fonts and background images are fetched only once the page is drawn.
        await EvaluateAsync<bool>("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))");
    }

    public async Task<T> EvaluateAsync<T>(string expression)
    {
        var answer = await CallAsync("Runtime.evaluate", new { expression, returnByValue = true, awaitPromise = true });
        Assert.True(answer["exceptionDetails"] is null, answer.ToJsonString());
        return answer["result"]["value"].Deserialize<T>();
    }

    public void Dispose()
    {
        _socket.Dispose();
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
        _patience.Dispose();
        _profile.Dispose();
    }

    private async Task ConnectAsync()
    {
        const string Announcement = "DevTools listening on ";
        var said = new List<string>();
        while (said is [] || !said[^1].StartsWith(Announcement, StringComparison.Ordinal))
        {
            said.Add(await _process.StandardError.ReadLineAsync(_patience.Token)
                ?? throw new InvalidOperationException($"Chromium ended:\n{string.Join('\n', said)}"));
        }

        _ = _process.StandardError.ReadToEndAsync();
        await _socket.ConnectAsync(new Uri(said[^1][Announcement.Length..]), _patience.Token);
        var tab = await CallAsync("Target.createTarget", new { url = "about:blank" });
        var attached = await CallAsync("Target.attachToTarget", new { targetId = (string)tab["targetId"], flatten = true });
        _session = (string)attached["sessionId"];
        foreach (var domain in (string[])["Network", "Log", "Runtime", "Page"])
        {
            await CallAsync(domain + ".enable", new { });
        }
    }

    private IEnumerable<JsonNode> Events(params string[] methods) =>
        _events.Where(entry => methods.Contains((string)entry["method"])).Select(entry => entry["params"]);

    private async Task<JsonNode> CallAsync(string method, object arguments)
    {
        var call = new JsonObject { ["id"] = ++_lastId, ["method"] = method, ["params"] = JsonSerializer.SerializeToNode(arguments) };
        if (_session is not null)
        {
            call["sessionId"] = _session;
        }

        await _socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(call), WebSocketMessageType.Text, true, _patience.Token);
        while (true)
        {
            var message = await ReceiveAsync();
            if ((int?)message["id"] == _lastId)
            {
                return message["result"] ?? throw new InvalidOperationException($"{method}: {message}");
            }

            _events.Add(message);
        }
    }

    private async Task<JsonNode> ReceiveAsync()
    {
        using var message = new MemoryStream();
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await _socket.ReceiveAsync(buffer, _patience.Token);
            message.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return JsonNode.Parse(message.ToArray());
    }
}
