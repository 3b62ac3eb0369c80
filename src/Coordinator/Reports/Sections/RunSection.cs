using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Estimation.Methods;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>How the fit converged, and who computed it when.</summary>
internal static class RunSection
{
    private const int MostLanes = 12, TimeBins = 120, MostCycles = 200;

    public static Html Of(JobResults results)
    {
        var convergence = results.Analysis switch
        {
            { Posterior.Elbo.Length: > 0 } => Convergence(results.Analysis.Posterior, results.Analysis.Options.Fit),
            { EffectiveSampleSize: { } size } =>
                Html.Of($"<h3>Convergence</h3><p>The chain on all rows has an effective sample size of {size:N0}.</p>"),
            _ => Html.Empty,
        };
        return Layout.Section("run", "Computation", Layout.Columns(Work(results), convergence));
    }

    private static Html Convergence(PosteriorResult posterior, FitOptions fit)
    {
        var (elbo, isCavi) = (posterior.Elbo, fit.IsAsInPaper);
        var (axis, name) = isCavi ? ("ELBO", "evidence lower bound") : ("log evidence", "approximate log evidence");
        var points = Array.ConvertAll(Scales.Thinned(elbo.Length, MostCycles), cycle => new DataPoint(cycle + 1, elbo[cycle]));
        var chart = new Chart(Scales.Counting("cycle", 1, elbo.Length), Scales.Linear(axis, elbo.Min(), elbo.Max()));
        chart.Line(points, Palette.Blue);
        chart.Dots(points.Length <= 40 ? points : [], Palette.Blue, 2.6);
        return Layout.Figure(
            $"<h3>Convergence</h3>{chart.ToSvg($"The {name} in each cycle", height: 190)}",
            $"The {name} of the fit on all rows, over {Wording.Count(elbo.Length, "cycle")}{(isCavi ? " of CAVI" : "")}"
            + $"{(double.IsNaN(posterior.Tau) ? "" : $", with τ = {Format.Number(posterior.Tau)}")}. "
            + $"It should {(isCavi ? "rise and " : "")}level off.");
    }

    private static Html Work(JobResults results)
    {
        var run = results.Run;
        Html counts = $"{Wording.Count(run.Total, "work unit")} in {Format.Duration(results.Seconds)}: {run.Computed} computed, "
            + $"{run.Resumed} taken from an earlier run, {run.Retried} started more than once.";
        if (run.Computed == 0 || run.Workers.Count == 0)
        {
            return $"<h3>Workers</h3><p>No worker computed anything in this run.</p>{Layout.Note(counts)}";
        }

        var lanes = Lanes(run);
        var rows = lanes.Select(Html (lane) =>
            $"<tr><td>{lane.Label}: {lane.Members}</td><td>{lane.Slots}</td><td>{lane.Units}</td>"
            + $"<td>{Format.Percent(lane.Busy.Average())}</td></tr>");
        var figure = Layout.Figure(
            Timeline(lanes, run.Seconds), $"A lane is full while all its slots are busy. The time includes starting up. {counts}");
        return $"<h3>Workers</h3>{figure}{Layout.Table($"<th>worker</th><th>slots</th><th>units</th><th>busy</th>", rows)}";
    }

    /// <summary>Time is cut into bins, and many workers share a lane, so that the plot's size is the same for any job.</summary>
    private static List<Lane> Lanes(RunRecord run)
    {
        var (lanes, laneOf, first) = (new List<Lane>(), new Dictionary<string, Lane>(), 1);
        foreach (var workers in run.Workers.Chunk((run.Workers.Count + MostLanes - 1) / MostLanes))
        {
            var lane = new Lane(
                workers.Length == 1 ? $"{first}" : $"{first}–{first + workers.Length - 1}",
                workers is [var only] ? Html.Name(only.Address) : $"{workers.Length} workers",
                workers.Sum(worker => worker.Slots), workers.Sum(worker => worker.Units), new double[TimeBins]);
            Array.ForEach(workers, worker => laneOf[worker.Address] = lane);
            lanes.Add(lane);
            first += workers.Length;
        }

        foreach (var unit in run.Units)
        {
            if (!unit.Resumed && laneOf.TryGetValue(unit.Worker, out var lane))
            {
                var (from, to) = (Math.Max(0, unit.StartedAt) / run.Seconds * TimeBins, unit.FinishedAt / run.Seconds * TimeBins);
                for (var bin = (int)from; bin < Math.Min(to, TimeBins); bin++)
                {
                    lane.Busy[bin] = Math.Min(1, lane.Busy[bin] + ((Math.Min(to, bin + 1) - Math.Max(from, bin)) / lane.Slots));
                }
            }
        }

        return lanes;
    }

    private static Html Timeline(List<Lane> lanes, double seconds)
    {
        const double Height = 0.8;
        var chart = new Chart(
            Scales.Linear("seconds", 0, seconds, margin: 0), Scales.Rows("worker", lanes.ConvertAll(lane => lane.Label)));
        chart.Y.MajorGridlineStyle = LineStyle.None;
        for (var row = 0; row < lanes.Count; row++)
        {
            var floor = row + (Height / 2);
            List<DataPoint> outline = [new(seconds, floor), new(0, floor)];
            chart.Area([.. outline, new(0, floor - Height), new(seconds, floor - Height)], Palette.Grid);
            for (var bin = 0; bin < TimeBins; bin++)
            {
                var level = floor - (Height * lanes[row].Busy[bin]);
                outline.AddRange([new(seconds * bin / TimeBins, level), new(seconds * (bin + 1) / TimeBins, level)]);
            }

            chart.Area(outline, Palette.Blue);
        }

        return chart.ToSvg("The share of each worker's slots that were busy, over time", height: 70 + (20 * lanes.Count));
    }

    /// <summary>One worker or several, with the share of their slots that were busy in each bin of time.</summary>
    private sealed record Lane(string Label, Html Members, int Slots, int Units, double[] Busy);
}
