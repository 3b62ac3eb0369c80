using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;

namespace VgpencrCluster.Coordinator.Scaling;

/// <summary>A scaling experiment as a CSV file, a page and a few lines. Each of them says so where the fits were simulated.</summary>
internal sealed class ScaleFiles(IReadOnlyList<ScaleSeries> series, double? simulatedSeconds, string command)
{
    public const string Name = "scale.csv";

    private string Label => simulatedSeconds is { } seconds
        ? $"SIMULATED: each fit is a timed wait of {seconds} s, on the real actors."
        : "Measured on real fits.";

    public void Write(ResultFolder folder)
    {
        folder.WriteText(Page.FileName, Render());
        folder.Write(Name, Table().Write);
    }

    public void Print(TextWriter output)
    {
        output.WriteLine(Label);
        output.WriteTable(Rows());
    }

    private CsvTable<(ScaleSeries Series, ScalePoint Point)> Table() =>
        CsvTable.Of(series.SelectMany(one => one.Points, (one, point) => (Series: one, Point: point)))
            .Text("scaling", row => row.Series.Name)
            .Flag("simulated", _ => simulatedSeconds is not null)
            .Number("workers", row => row.Point.Workers)
            .Number("slots", row => row.Point.Slots)
            .Number("units", row => row.Point.Units)
            .Number("fits", row => row.Point.Fits)
            .Number("seconds", row => row.Point.Seconds)
            .Number("fits_per_second", row => row.Point.FitsPerSecond)
            .Number("speedup", row => row.Series.SpeedUp(row.Point))
            .Number("efficiency", row => row.Series.Efficiency(row.Point))
            .Number("idle_share", row => row.Point.IdleShare)
            .Number("bytes_sent", row => row.Point.BytesSent)
            .Number("coordinator_cpu_seconds", row => row.Point.CoordinatorCpuSeconds)
            .Number("coordinator_peak_mb", row => row.Point.CoordinatorMegabytes);

    private List<string[]> Rows() =>
    [
        ["scaling", "workers", "slots", "fits", "seconds", "fits/s", "speed-up", "efficiency", "idle", "MB sent"],
        .. series.SelectMany(one => one.Points, string[] (one, point) =>
        [
            one.Name, $"{point.Workers:N0}", $"{point.Slots:N0}", $"{point.Fits:N0}", $"{point.Seconds:F2}", $"{point.FitsPerSecond:F1}",
            $"{one.SpeedUp(point):F2}", $"{100 * one.Efficiency(point):F1}%", $"{100 * point.IdleShare:F1}%", $"{point.BytesSent / 1e6:F2}",
        ]),
    ];

    private string Render()
    {
        var legend = Palette.Legend(series.Select(one => one.Name + " scaling"));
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
        return Page.Document(simulatedSeconds is null ? "Scaling · VGPenCR" : "Simulated scaling · VGPenCR", $"""
            <header><b>VGPenCR scaling</b></header>
            <h1>{Label}</h1>
            {legend}<div class="panels">{panels}</div>{note}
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
