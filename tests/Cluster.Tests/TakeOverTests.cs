using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>A scheduler starts a second coordinator on a folder whose first may be alive, or has failed.</summary>
public sealed class TakeOverTests : CvTest
{
    [SkippableFact]
    public async Task A_successor_waits_for_a_frozen_run_which_stops_when_it_wakes_and_leaves_the_workers_to_it()
    {
        var (first, worker) = (StartCoordinator("--take-over"), StartWorker(Address));
        await WorkingAsync(worker);
        worker.Signal("STOP");
        first.Signal("STOP");

        await Start(CvCommand(["--take-over", "--worker-timeout", "1", .. Json])).ExitsWithAsync(ExitCodes.Failed, "has not let go of");
        first.Signal("CONT");
        await first.ExitsWithAsync(ExitCodes.Terminated, "A later run has taken over");
        var second = StartCoordinator("--take-over");
        worker.Signal("CONT");

        await FinishesCalmlyAsync(second, worker);
        Assert.Single(second.Events("resumed"));
    }

    [Fact]
    public async Task A_successor_makes_a_live_run_stop_and_finishes_its_job()
    {
        var first = StartCoordinator("--take-over");
        await first.EventAsync("waiting-for-workers");
        var second = Start(CvCommand(["--take-over", .. Json]));

        await first.ExitsWithAsync(ExitCodes.Terminated, "A later run has taken over");
        await FinishesCalmlyAsync(second);
        Assert.Equal((0, 1), (first.Count("taking-over"), second.Count("taking-over")));
    }

    [SkippableFact]
    public async Task A_run_whose_lock_was_dropped_writes_nothing_after_its_successor_has_the_folder()
    {
        var (first, worker) = (StartCoordinator("--take-over"), StartWorker(Address));
        await WorkingAsync(worker);

        // A run that is frozen within a transaction would keep SQLite's own lock, which a network volume drops too.
        using (var reader = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={Path.Combine(Out, "run.db")};Pooling=false"))
        {
            reader.Open();
            using var command = reader.CreateCommand();
            command.CommandText = "BEGIN EXCLUSIVE";
            command.ExecuteNonQuery();
            await first.EventAsync("journal-locked");
            first.Signal("STOP");
        }

        File.Delete(Path.Combine(Out, ".lock"));
        await FinishesCalmlyAsync(Start(CvCommand(["--take-over", .. Json])));
        var journal = File.ReadAllBytes(Path.Combine(Out, "run.db"));
        first.Signal("CONT");

        await first.ExitsWithAsync(ExitCodes.Terminated, "A later run has taken over");
        Assert.Equal(journal, File.ReadAllBytes(Path.Combine(Out, "run.db")));
        Assert.False(worker.HasExited, worker.Log);
    }

    [Fact]
    public void A_failure_is_repeated_within_its_batch_without_a_new_try_and_not_in_another()
    {
        var data = Scratch.Write("data.csv", "x,z\n1,2\n");
        ToolRun Fit(params string[] options) => Tool.Vgpencr(["fit", data, "--formula", "y ~ .", "--out", Out, .. options]);
        var first = Fit("--take-over", "--batch-id", "a");
        first.Refused("'y'");

        File.Copy(Repository.File("examples/additive.csv"), data, overwrite: true);
        Fit("--take-over", "--batch-id", "a").Refused("failed in an earlier run", first.Errors.Trim());
        Fit("--take-over", "--batch-id", "b").Succeeded();
        Fit("--take-over", "--batch-id", "a").Succeeded();
        Fit("--batch-id", "a").Refused("--batch-id needs --take-over");
    }

    [SkippableFact]
    public async Task An_interruption_is_no_failure_of_the_batch()
    {
        var first = StartCoordinator("--take-over", "--batch-id", "a");
        await first.EventAsync("waiting-for-workers");
        first.Signal("TERM");
        await first.ExitsWithAsync(ExitCodes.Terminated);

        var second = StartCoordinator("--take-over", "--batch-id", "a");
        await second.EventAsync("waiting-for-workers");
        Assert.Equal(0, second.Count("failed-before"));
    }
}
