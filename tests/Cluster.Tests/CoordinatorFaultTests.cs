using System.Diagnostics;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

public sealed class CoordinatorFaultTests : CvTest
{
    [Fact]
    public async Task The_coordinator_is_killed_and_its_workers_rejoin_the_next_one()
    {
        var (coordinator, first, second) = (StartCoordinator("--min-workers", "2"), StartWorker(Address), StartWorker(Address));
        await WorkingAsync(first);
        coordinator.Kill();
        var journalled = Journalled;

        await FinishesCalmlyAsync(StartCoordinator("--min-workers", "2"), first, second);
        AssertResumed(journalled);
        Assert.Equal([1, 1], [first.Count("receiving-data"), second.Count("receiving-data")]);
    }

    [SkippableFact]
    public async Task After_ctrl_c_and_after_sigterm_the_same_command_resumes()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs GNU env.");
        foreach (var (signal, exitCode) in new[] { ("INT", 130), ("TERM", 143) })
        {
            // Tests that run in a shell's background would pass on its indifference to Ctrl-C.
            var (before, run) = (Journalled, Start(CvCommand("--slots", "1").Under("env", "--default-signal=INT")));
            await Wait.UntilAsync(() => Journalled > before, () => $"a unit from:\n{run.Log}");
            run.Signal(signal);
            await run.ExitsWithAsync(exitCode, "interrupted: Run the same command again");
            Assert.Equal(["run.db"], Directory.GetFiles(Out).Select(Path.GetFileName));
        }

        var journalled = Journalled;
        await FinishesCalmlyAsync(Start(CvCommand("--slots", "1")));
        AssertResumed(journalled);

        await FinishesCalmlyAsync(StartCoordinator());
        Assert.Equal(0, (int)Summary["units"]["computed"]);
        Tool.Run(CvCommand("--seed", "2")).Refused("--seed was '1' and is now '2'", "--overwrite");
    }

    [SkippableFact]
    public async Task A_signal_while_the_data_is_read_exits_at_once()
    {
        var command = Tool.StartInfo("vgpencr", ["cv", "-", "--formula", "y ~ .", "--out", Out, "--listen", Address, .. Json]);
        command.RedirectStandardInput = true;
        var run = Start(command);
        await run.EventAsync("listening");
        run.Signal("TERM");

        await run.ExitsWithAsync(143);
        Assert.Equal(1, run.Count("interrupted"));
    }

    [Fact]
    public async Task A_second_run_is_refused_the_folder_and_the_port_of_the_first()
    {
        await StartCoordinator().EventAsync("waiting-for-workers");
        Tool.Run(CvCommand("--overwrite")).Refused("in use by another run");

        var elsewhere = CvCommand("--listen", Address);
        elsewhere.ArgumentList[elsewhere.ArgumentList.IndexOf(Out)] = Scratch["elsewhere"];
        Tool.Run(elsewhere).Refused("--listen", Address);
    }

    [SkippableFact]
    public async Task A_full_disk_stops_the_run_with_a_clear_error_and_room_lets_it_resume()
    {
        Machine.RequireRoot("mount");
        Machine.Run("mount", "-t", "tmpfs", "-o", "size=1m", "vgpencr-test", Directory.CreateDirectory(Out).FullName);
        try
        {
            await Start(CvCommand("--slots", "1")).ExitsWithAsync(1, "run.db: the disk is full", "resume");
            var journalled = Journalled;
            Machine.Run("mount", "-o", "remount,size=16m", Out);
            await FinishesCalmlyAsync(Start(CvCommand("--slots", "1")));
            AssertResumed(journalled);

            // Now the journal is complete, and there is no room for a result file.
            Tool.Run(new ProcessStartInfo("dd", ["if=/dev/zero", $"of={Out}/ballast", "bs=4096", "count=4096"]));
            await Start(CvCommand()).ExitsWithAsync(1, ".csv: the disk is full", "resume");
            await FinishesCalmlyAsync();
        }
        finally
        {
            Machine.Run("umount", "--lazy", Out);
        }
    }
}
