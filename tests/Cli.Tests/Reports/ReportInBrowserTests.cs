using VgpencrCluster.Coordinator.Reports;

namespace VgpencrCluster.Cli.Tests.Reports;

public sealed class ReportInBrowserTests : IDisposable
{
    private const int Phone = 375, Desktop = 1200;

    private static readonly string[] AwkwardNames =
        ["<script>alert(1)</script>", "=1+1", "]]>", "a_{b}^{c}", "\"><img src=x>", "&amp;", "</svg></title>", new('W', 500)];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Reports_open_offline_without_errors_and_fit_a_phone()
    {
        using var browser = await Browser.StartAsync();
        string[] data = [Repository.File("examples/varying.csv"), "--formula", "y ~ vc(., t, df=8)", "--fold-by", "subject"];
        await CheckAsync(browser, Report("nested", ["cv", .. data, "--folds", "3", "--repeats", "2", "--nested", "--inner-folds", "3"]));
        Assert.Equal(["finding", "error", "groups", "path", "curves", "run", "command"], await SectionsAsync(browser));
        Assert.Equal(6, await browser.EvaluateAsync<int>("document.querySelectorAll('#curves svg').length"));

        await CheckAsync(browser, Report("path", ["fit", .. data, "--lambdas", "2"]));
        Assert.Equal(["finding", "groups", "path", "run", "command"], await SectionsAsync(browser));

        await CheckAsync(browser, _folder.Write("large.html", ReportPage.Render(InventedRun.Large)));
        await CheckAsync(
            browser, _folder.Write("level.html", ReportPage.Render(new InventedRun { Error = _ => 2, Frequency = _ => 0 }.Build())));
    }

    [SkippableFact]
    public async Task The_browser_notices_requests_and_errors()
    {
        using var browser = await Browser.StartAsync();
        await browser.OpenAsync(_folder.Write("image.html", "<!DOCTYPE html><body style='background: url(absent.png)'>"), Desktop);
        Assert.Contains(browser.Requests, url => url.EndsWith("absent.png", StringComparison.Ordinal));
        await browser.OpenAsync(_folder.Write("broken.html", "<!DOCTYPE html><svg><path d='M NaN,1'/></svg>"), Desktop);
        Assert.Contains(browser.Complaints, complaint => complaint.Contains("NaN", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task Names_stay_text_in_the_page()
    {
        using var browser = await Browser.StartAsync();
        await CheckAsync(browser, Report("names", AwkwardJob("ns(., df=2)", "cv", "--folds", "3")));
        Assert.Equal(0, await browser.EvaluateAsync<int>("document.querySelectorAll('script, img').length"));
        Assert.StartsWith("</title><b>y", await browser.EvaluateAsync<string>("document.title"));
        (string, string)[] places =
            [("#groups td .name", "textContent"), ("#curves figcaption", "textContent"), ("#curves svg", "ariaLabel")];
        foreach (var (selector, property) in places)
        {
            var texts = await browser.EvaluateAsync<string[]>(
                $"[...document.querySelectorAll('{selector}')].map(node => node.{property})");
            Assert.All(
                AwkwardNames[..^1].Append("W…W"), name => Assert.Contains(texts, text => text.Contains(name, StringComparison.Ordinal)));
        }
    }

    [SkippableFact]
    public async Task A_comparison_and_a_study_have_pages_too()
    {
        using var browser = await Browser.StartAsync();
        string[] methods = ["--methods", "vgpencr,vgpencr:rule=min:lambdas=9,bglss:sweeps=40", "--folds", "3"];
        await CheckAsync(browser, Report("compare", AwkwardJob(".", "compare", [.. methods, "--inner-folds", "3", "--repeats", "3"])));
        Assert.Equal(["summary", "selections", "command"], await SectionsAsync(browser));
        Assert.Equal(3 * 3, await browser.EvaluateAsync<int>("document.querySelectorAll('circle').length"));
        Assert.Equal(0, await browser.EvaluateAsync<int>("document.querySelectorAll('script, img').length"));
        var cells = await browser.EvaluateAsync<string[]>(
            "[...document.querySelectorAll('#selections th, #selections td')].map(cell => cell.textContent)");
        Assert.Equal(["group", "vgpencr (1)", "vgpencr (2)", "bglss"], cells[..4]);
        Assert.All(AwkwardNames[..^1], name => Assert.Contains(cells, cell => cell.Contains(name, StringComparison.Ordinal)));

        await CheckAsync(browser, Report("study", ["study", "varying", "--size", "7,8", "--replications", "2", .. methods]));
        Assert.Equal(["summary", "curves", "command"], await SectionsAsync(browser));
    }

    [Fact]
    public void Names_stay_text_in_the_CSV_files()
    {
        Report("names", AwkwardJob(".", "fit", "--level", "0.5"));
        foreach (var file in (string[])["selection.csv", "coefficients.csv", "path_coefficients.csv"])
        {
            using var parser = new Microsoft.VisualBasic.FileIO.TextFieldParser(_folder["names/" + file]) { Delimiters = [","] };
            var cells = new HashSet<string>();
            while (parser.ReadFields() is { } row)
            {
                cells.UnionWith(row);
            }

            Assert.All(AwkwardNames, name => Assert.Contains(cells, cell => cell.Contains(name, StringComparison.Ordinal)));
            Assert.DoesNotContain(cells, cell => cell.StartsWith('='));
        }
    }

    private static Task<string[]> SectionsAsync(Browser browser) =>
        browser.EvaluateAsync<string[]>("[...document.querySelectorAll('section:not(#warnings)')].map(section => section.id)");

    private static async Task CheckAsync(Browser browser, string page)
    {
        foreach (var width in (int[])[Desktop, Phone])
        {
            await browser.OpenAsync(page, width);
            Assert.Equal([new Uri(page).AbsoluteUri], browser.Requests);
            Assert.Empty(browser.Complaints);
            Assert.InRange(await browser.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
            var smallestText = await browser.EvaluateAsync<double>(
                "Math.min(...[...document.querySelectorAll('svg text')].map(text => "
                + "parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a))");
            Assert.InRange(smallestText, 9.5, 16);
        }
    }

    /// <summary>Every column bears on the response, so each is selected and drawn.</summary>
    private string[] AwkwardJob(string terms, string command, params string[] options)
    {
        var random = new Random(1);
        var header = string.Join(',', AwkwardNames.Prepend("</title><b>y").Select(name => $"\"{name.Replace("\"", "\"\"")}\""));
        var rows = Enumerable.Range(0, 120).Select(_ => AwkwardNames.Select(_ => random.Next(100)).ToArray())
            .Select(row => string.Join(',', row.Prepend(row.Sum() + random.Next(10))));
        var data = _folder.Write("names.csv", string.Join('\n', rows.Prepend(header)));
        return [command, data, "--formula", $"`</title><b>y` ~ {terms}", .. options];
    }

    private string Report(string name, string[] arguments)
    {
        Tool.Vgpencr([.. arguments, "--out", _folder[name]]).Succeeded();
        return _folder[name + "/report.html"];
    }
}
