using VgpencrCluster.Coordinator.Output;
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
    public async Task The_inference_report_draws_its_intervals_and_bands()
    {
        using var browser = await Browser.StartAsync();
        const string Formula = "poisson ~ keep(c + factor(w)) + ns(a, df=3) + b1 + b2 + offset(o)";

        await CheckAsync(browser, Report(
            "infer", ["infer", Repository.File("tests/Reference/inference.csv"), "--formula", Formula, "--family", "poisson"]));

        Assert.Equal(["finding", "sets", "intervals", "curves", "tests", "command"], await SectionsAsync(browser));
        Assert.Equal(1, await browser.EvaluateAsync<int>("document.querySelectorAll('#curves svg').length"));
        var widths = await browser.EvaluateAsync<double[]>(
            "[...document.querySelectorAll('.forest i')].map(line => line.getBoundingClientRect().width)");
        Assert.InRange(widths.Length, 3, 5);
        Assert.All(widths, width => Assert.InRange(width, 5, Desktop));
    }

    [SkippableFact]
    public async Task A_set_of_variants_leads_the_report_and_is_drawn_along_the_genome()
    {
        using var browser = await Browser.StartAsync();

        await CheckAsync(browser, Report("sets", ["infer", .. CorrelatedGroupTests.IdenticalVariants, "--repeats", "2"]));

        Assert.StartsWith("1 credible set", (await TextsAsync(browser, "h1"))[0]);
        Assert.Equal(["rs10", "rs900"], await TextsAsync(browser, "#sets .name"));
        var places = await browser.EvaluateAsync<double[]>(
            "[...document.querySelectorAll('#sets circle')].map(dot => dot.cx.baseVal.value / dot.ownerSVGElement.viewBox.baseVal.width)");
        Close.Absolute([10 / 1200.0, 900 / 1200.0], places, 0.13);
        Assert.DoesNotContain("rs10", await TextsAsync(browser, "#tests .dropped .name"));
    }

    [SkippableFact]
    public async Task The_assessment_report_draws_the_calibration_at_each_time()
    {
        using var browser = await Browser.StartAsync();
        var samples = Repository.File("tests/Core.Tests/Models/Samples");

        await CheckAsync(browser, Report("assess", ["assess", $"{samples}/v3-cox.json", $"{samples}/trial.csv", "--times", "6,12"]));

        Assert.Equal(["finding", "predictions", "calibration", "command"], await SectionsAsync(browser));
        Assert.Equal(2, await browser.EvaluateAsync<int>("document.querySelectorAll('#calibration svg').length"));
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
            var texts = await TextsAsync(browser, selector, property);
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

    [SkippableTheory]
    [InlineData("binomial", "odds ratio", "ROC curve", "calibration curve")]
    [InlineData("poisson", "rate ratio", "Observed against")]
    [InlineData("cox", "hazard ratio", "Kaplan-Meier")]
    public async Task Each_family_has_its_words_and_plots_on_a_page_that_stays_small(string family, string ratio, params string[] plots)
    {
        using var browser = await Browser.StartAsync();
        var data = _folder["data.csv"];
        var formula = Tool.Vgpencr("simulate", "additive", "--size", "5", "--rows", "20000", "--family", family, "--out", data).Output;
        formula = formula.Replace("ns(., df=4)", "ns(z1, df=3) + z5");
        var page = Report("family", ["cv", data, "--formula", formula.Trim(), "--family", family, "--folds", "3", "--lambdas", "10"]);
        await CheckAsync(browser, page);
        Assert.InRange(new FileInfo(page).Length, 1, 100_000);
        Assert.Equal(plots, await TextsAsync(browser, "#held-out svg", "ariaLabel"), (part, label) => label.Contains(part));
        Assert.Contains(ratio, await TextsAsync(browser, "#coefficients th"));
        var stored = File.ReadLines(_folder["family/coefficients.csv"]).Last().Split(',');
        Assert.Equal(["z5", Format.Number(Outcome.Parse(stored[2])), Format.Number(Outcome.Parse(stored[3]))],
            (await TextsAsync(browser, "#coefficients td"))[..3]);
        var text = await browser.EvaluateAsync<string>("document.body.textContent");
        Assert.All([$"{family} family", "deviance per row", "shrunk towards a ratio of 1"], words => Assert.Contains(words, text));
        Assert.Equal(family != "poisson", text.Contains("stratified on the event", StringComparison.Ordinal));
        Assert.DoesNotMatch("mean squared error is|variance|ELBO", text);
    }

    /// <summary>The data has next to no noise, so the panels must show its true terms, however the factors are coded.</summary>
    [SkippableTheory]
    [InlineData("horseshoe")]
    [InlineData("adaptive")]
    public async Task Every_kind_of_term_is_shown_with_its_true_effect(string prior)
    {
        using var browser = await Browser.StartAsync();
        var random = new Random(1);
        string[] levels = ["<img src=x>", "a_{b}^{c}", "z"];
        double[] effects = [0, 2, -1];
        string Row(int row)
        {
            var (g, h, k, on) = (random.Next(3), random.Next(2), random.Next(3), random.Next(2));
            var (u, v, x, p) = (random.NextDouble(), random.NextDouble(), random.NextDouble(), random.NextDouble());
            var y = effects[k] + (g == 2 && h == 1 ? 6 : 0) + (8 * u * v) + (4 * x * on) + (3 * p) + (random.NextDouble() / 1e4);
            return $"{(row == 0 ? "NA" : y)},{levels[g]},{levels[h]},{levels[k]},{on},{u},{v},{x},{p}\n";
        }

        var data = _folder.Write("terms.csv", "y,g,h,k,on,u,v,x,p\n" + string.Concat(Enumerable.Range(0, 500).Select(Row)));
        string[] options = ["--formula", "y ~ k + p + g*h + u*v + ns(x, df=2)*on", "--prior", prior, "--rule", "min", "--folds", "3"];
        await CheckAsync(browser, Report("terms", ["cv", data, .. options]));
        Assert.Equal(0, await browser.EvaluateAsync<int>("document.querySelectorAll('script, img').length"));
        Task<string[]> PanelAsync(string name, string selector) => browser.EvaluateAsync<string[]>(
            $"[...[...document.querySelectorAll('#curves figure')].find(panel => panel.firstChild.textContent == '{name}')"
            + $".querySelectorAll('{selector}')].map(node => node.ariaLabel ?? node.textContent)");
        async Task<double[]> NumbersAsync(string name) => [.. (await PanelAsync(name, "td + td")).Select(Outcome.Parse)];

        Assert.Equal(levels, await PanelAsync("k", "td:first-child"));
        Close.Absolute(effects, await NumbersAsync("k"), 0.02);
        Close.Absolute([-1, -1, -1, -1, -1, 5], await NumbersAsync("g:h"), 0.02);
        Assert.EndsWith("as a surface", Assert.Single(await PanelAsync("u:v", "svg")));

        // 8uv averages 2, and in the last of 36 cells u and v are 35.5 / 36.
        Assert.Equal((8 * Math.Pow(35.5 / 36, 2)) - 2, Outcome.Parse((await PanelAsync("u:v", ".key"))[^1]), 0.15);
        Assert.Equal(["0", "1"], await PanelAsync("ns(x, df=2):on", ".key"));
        var cells = await TextsAsync(browser, "#coefficients td");
        Assert.Equal(3, Outcome.Parse(cells[Array.IndexOf(cells, "p") + 1]), 0.02);
    }

    [SkippableFact]
    public async Task An_outlier_among_many_rows_is_drawn_and_named_by_its_row()
    {
        using var browser = await Browser.StartAsync();
        var rows = Enumerable.Range(1, 3000).Select(row => $"{(row == 5 ? "NA" : row == 1234 ? -900 : row + (row % 7))},{row}\n");
        var data = _folder.Write("line.csv", "y,x\n" + string.Concat(rows));
        await CheckAsync(browser, Report("outlier", ["cv", data, "--formula", "y ~ x"]));
        Assert.Equal(["1234", "-900.0"], (await TextsAsync(browser, "#held-out td"))[..2]);
        Assert.InRange((await TextsAsync(browser, "#held-out circle")).Length, 601, 650);
    }

    [Fact]
    public void Terms_beyond_the_pages_room_are_counted()
    {
        Tool.Vgpencr("simulate", "additive", "--size", "14", "--out", _folder["data.csv"]).Succeeded();
        var page = File.ReadAllText(Report("many", ["fit", _folder["data.csv"], "--formula", "y ~ keep(.^2)", "--lambda", "1"]));
        Assert.All(["The next 36 terms", "Not drawn", " and 31 more", "The next 85 columns"], words => Assert.Contains(words, page));
        Assert.InRange(page.Length, 1, 1_000_000);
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

    private static Task<string[]> TextsAsync(Browser browser, string selector, string property = "textContent") =>
        browser.EvaluateAsync<string[]>($"[...document.querySelectorAll('{selector}')].map(node => node.{property})");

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
