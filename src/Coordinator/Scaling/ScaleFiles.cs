using OxyPlot;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Reports.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Coordinator.Scaling;

/// <summary>A scaling experiment as a CSV file, a page and a few lines. Each of them says so where the fits were simulated.</summary>
internal sealed class ScaleFiles(IReadOnlyList<ScaleSeries> series, double? simulatedSeconds, string command)
{
    private string Label => simulatedSeconds is { } seconds
        ? $"SIMULATED: each fit is a timed wait of {seconds} s, on the real actors."
        : "Measured on real fits.";

    public void Write(ResultFolder folder)
    {
        folder.WriteText("report.html", Page());
        folder.WriteCsv("scale.csv", WriteCsv);
    }

    public void Print(TextWriter output)
    {
        output.WriteLine(Label);
        ResultTable.PrintRows(output, Rows());
    }

    private void WriteCsv(CsvOutput csv)
    {
        csv.Header(
            "scaling", "simulated", "workers", "slots", "units", "fits", "seconds", "fits_per_second", "speedup", "efficiency",
            "idle_share", "bytes_sent", "coordinator_cpu_seconds", "coordinator_peak_mb");
        foreach (var (one, point) in series.SelectMany(one => one.Points, (one, point) => (one, point)))
        {
            csv.Text(one.Name).Text(simulatedSeconds is null ? "false" : "true")
                .Number(point.Workers).Number(point.Slots).Number(point.Units).Number(point.Fits)
                .Number(point.Seconds).Number(point.FitsPerSecond).Number(one.SpeedUp(point)).Number(one.Efficiency(point))
                .Number(point.IdleShare).Number(point.BytesSent).Number(point.CoordinatorCpuSeconds).Number(point.CoordinatorMegabytes)
                .EndRow();
        }
    }

    private List<string[]> Rows() =>
    [
        ["scaling", "workers", "slots", "fits", "seconds", "fits/s", "speed-up", "efficiency", "idle", "MB sent"],
        .. series.SelectMany(one => one.Points, string[] (one, point) =>
        [
            one.Name, $"{point.Workers:N0}", $"{point.Slots:N0}", $"{point.Fits:N0}", $"{point.Seconds:F2}", $"{point.FitsPerSecond:F1}",
            $"{one.SpeedUp(point):F2}", $"{100 * one.Efficiency(point):F1}%", $"{100 * point.IdleShare:F1}%", $"{point.BytesSent / 1e6:F2}",
        ]),
    ];

    private string Page()
    {
        var legend = series.Select(Html (one, index) => $"<li>{Layout.Swatch(Palette.Lines[index])}{one.Name} scaling</li>");
        var panels = Html.Join(
        [
            Panel("fits per second", (_, point) => point.FitsPerSecond),
            Panel("speed-up", (one, point) => one.SpeedUp(point), (one, point) => one.IdealSpeedUp(point)),
            Panel("efficiency (%)", (one, point) => 100 * one.Efficiency(point), (_, _) => 100),
            Panel("idle share (%)", (_, point) => 100 * point.IdleShare),
            Panel("MB sent", (_, point) => point.BytesSent / 1e6),
        ]);
        var note = Layout.Note($"""
            Strong scaling runs the same job on more workers; weak scaling grows its repeats with them. Speed-up is fits per second
            as a multiple of those on the fewest workers. A dashed line is the ideal.
            """);
        return ReportPage.Document(simulatedSeconds is null ? "Scaling · VGPenCR" : "Simulated scaling · VGPenCR", $"""
            <header><b>VGPenCR scaling</b></header>
            <h1>{Label}</h1>
            <ul class="legend">{Html.Join(legend)}</ul><div class="panels">{panels}</div>{note}
            {Layout.Section("summary", "The same in numbers", Layout.Table(Rows()))}
            {Layout.Section("command", "Repeat this experiment", $"<pre>{command}</pre>")}
            """);
    }

    private Html Panel(string title, Func<ScaleSeries, ScalePoint, double> value, Func<ScaleSeries, ScalePoint, double>? ideal = null)
    {
        DataPoint[] Line(ScaleSeries one, Func<ScaleSeries, ScalePoint, double> of) =>
            [.. one.Points.Select(point => new DataPoint(point.Workers, of(one, point)))];

        List<DataPoint[]> lines = [.. series.Select(one => Line(one, value))];
        var guide = ideal is null ? [] : Line(series[0], ideal);
        var chart = new Chart(
            Scales.Counting("workers", lines[0][0].X, lines[0][^1].X),
            Scales.Linear(simulatedSeconds is null ? title : title + ", simulated", 0,
                lines.Append(guide).SelectMany(line => line).Max(point => point.Y)));
        chart.Line(guide, Palette.Grey, 1.2, LineStyle.Dash);
        foreach (var (index, line) in lines.Index())
        {
            chart.Line(line, Palette.Lines[index]);
            chart.Dots(line, Palette.Lines[index]);
        }

        return $"<figure>{chart.ToSvg($"{title}, by the number of workers", height: 220, width: 320)}</figure>";
    }
}
