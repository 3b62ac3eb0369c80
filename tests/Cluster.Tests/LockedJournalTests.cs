using Microsoft.Data.Sqlite;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Another program keeps a query on run.db open.</summary>
public sealed class LockedJournalTests : CvTest
{
    [Fact]
    public async Task The_run_waits_with_a_warning_beyond_the_drivers_own_patience_of_30_seconds()
    {
        var (coordinator, worker) = (StartCoordinator(), StartWorker(Address));
        await WorkingAsync(worker);
        using (HoldCursor())
        {
            await coordinator.EventAsync("journal-locked");
            await Task.Delay(TimeSpan.FromSeconds(32));
            Assert.False(coordinator.HasExited, coordinator.Log);
        }

        await FinishesCalmlyAsync(coordinator, worker);
    }

    [SkippableFact]
    public async Task A_signal_ends_the_wait_and_the_run_resumes()
    {
        var (coordinator, worker) = (StartCoordinator(), StartWorker(Address));
        await WorkingAsync(worker);
        using (HoldCursor())
        {
            await coordinator.EventAsync("journal-locked");
            coordinator.Signal("TERM");
            await coordinator.ExitsWithAsync(143);
        }

        var journalled = Journalled;
        await FinishesCalmlyAsync(StartCoordinator(), worker);
        AssertResumed(journalled);
    }

    private SqliteConnection HoldCursor()
    {
        var connection = new SqliteConnection($"Data Source={Path.Combine(Out, "run.db")};Mode=ReadOnly;Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();

        // A transaction that has read keeps the same lock as a cursor.
        command.CommandText = "BEGIN; SELECT id FROM units LIMIT 1";
        command.ExecuteScalar();
        return connection;
    }
}
