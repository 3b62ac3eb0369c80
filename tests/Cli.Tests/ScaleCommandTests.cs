using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace VgpencrCluster.Cli.Tests;

public sealed class ScaleCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void Real_fits_run_on_local_workers_and_the_columns_follow_from_each_other()
    {
        var outcome = Outcome.Of(
            _scratch["out"], "scale", Repository.Reference("additive.csv"), "--formula", "y ~ z1 + z2 + z3", "--repeats", "3",
                "--workers", "2,1");

        double[] Numbers(string name) => outcome.Numbers("scale.csv", name);
        Assert.Equal(["strong", "strong", "weak", "weak"], outcome.Column("scale.csv", "scaling"));
        Assert.Equal([1, 2, 1, 2], Numbers("workers"));
        Assert.Equal([31, 31, 31, 61], Numbers("fits"));
        Close.Relative([.. Numbers("fits").Zip(Numbers("seconds"), (fits, seconds) => fits / seconds)], Numbers("fits_per_second"), 1e-12);
        Close.Relative([.. Numbers("fits_per_second").Select(rate => rate / Numbers("fits_per_second")[0])], Numbers("speedup"), 1e-12);
        Close.Relative([.. Numbers("speedup").Zip(Numbers("workers"), (gain, workers) => gain / workers)], Numbers("efficiency"), 1e-12);

        // Each worker gets the 200 rows of 5 numbers.
        Assert.All(Numbers("bytes_sent").Zip(Numbers("workers")), sent => Assert.True(sent.First > 8000 * sent.Second));
        Assert.DoesNotContain("SIMULATED", outcome.Run.Output + outcome.Text("report.html"));
        Assert.Equal(5, outcome.Text("report.html").Split("<svg").Length - 1);
        Tool.Vgpencr("scale", "--simulate", "1", "--workers", "1", "--out", outcome.Folder).Refused("another job", "--overwrite");
    }

    [Fact]
    public void Workers_that_join_are_used_as_many_as_asked_and_dismissed_at_the_end()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var address = probe.LocalEndpoint.ToString();
        probe.Stop();
        var workers = Enumerable.Range(0, 3).Select(_ =>
            Process.Start(Tool.StartInfo("vgpencr-worker", ["--join", address, "--slots", "3", "--log-level", "error"]))).ToList();
        try
        {
            var outcome = Outcome.Of(_scratch["out"], "scale", "--simulate", "0.02", "--repeats", "3", "--workers", "1,3", "--scaling",
                "weak", "--listen", address);

            Assert.Equal([3, 9], outcome.Numbers("scale.csv", "slots"));
            Assert.Equal([30, 90], outcome.Numbers("scale.csv", "units"));
            Assert.Equal(["true", "true"], outcome.Column("scale.csv", "simulated"));
            Assert.All([outcome.Run.Output, outcome.Text("report.html")], text => Assert.Contains("SIMULATED", text));
            Assert.All(workers, worker => Assert.True(worker.WaitForExit(TimeSpan.FromMinutes(1)) && worker.ExitCode == 0));
        }
        finally
        {
            workers.ForEach(worker => worker.Kill());
            workers.ForEach(worker => worker.Dispose());
        }
    }

    [Fact]
    public void An_experiment_that_stops_does_not_promise_to_resume()
    {
        var run = Tool.Vgpencr(
            "scale", "--simulate", "1", "--workers", "1", "--listen", "127.0.0.1:0", "--worker-timeout", "1", "--out", _scratch["out"]);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("takes them all again", run.Errors);
        Assert.DoesNotContain("resumes", Tool.Vgpencr("scale", "--help").Succeeded().Output);
    }

    [Theory]
    [InlineData("--simulate 1", "--workers")]
    [InlineData("--simulate 1 --workers 0,2", "--workers must be")]
    [InlineData("--simulate 1 --workers 1 data.csv", "reads no data")]
    [InlineData("--simulate 1 --workers 1 --slots 2 --listen 127.0.0.1:0", "--slots")]
    [InlineData("data.csv --formula y~x --workers 1,2 --fold-column f", "--scaling strong")]
    public void Options_that_cannot_work_are_refused(string arguments, string cause) =>
        Tool.Vgpencr(["scale", .. arguments.Split(' '), "--out", _scratch["out"]]).Refused(cause);

    public void Dispose() => _scratch.Dispose();
}
