using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Cluster.Tests;

public sealed class ResultFolderTests : ClusterTest
{
    private static readonly JobIdentity Job =
        new(JobKind.Analysis, "hash", TotalUnits: 2, new Dictionary<string, string> { ["folds"] = "10", ["seed"] = "1" });

    private static readonly JobIdentity OtherData = Job with { InputHash = "other" };

    [Fact]
    public void A_journal_of_other_options_is_refused_with_each_difference()
    {
        JournalOneUnit();
        var other =
            OtherData with { Options = new Dictionary<string, string> { ["folds"] = "5", ["seed"] = "1", ["nested"] = "true" } };

        Assert.Contains(
            "results: --folds was '10' and is now '5'; --nested was not set and is now 'true'. Choose", Refusal(other));
    }

    [Fact]
    public void A_journal_of_other_data_is_refused()
    {
        JournalOneUnit();

        Assert.Contains("the data differ", Refusal(OtherData));
    }

    [Fact]
    public void A_journal_that_holds_nothing_gives_way_to_another_job()
    {
        using var folder = OpenFolder();
        folder.OpenJournal(Job).Dispose();
        using var journal = folder.OpenJournal(OtherData);

        Assert.Equal("other", journal.ReadIdentity().InputHash);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 4", "format 4")]
    [InlineData("PRAGMA application_id = 5", "not a vgpencr journal")]
    [InlineData("DELETE FROM job", "damaged")]
    public void A_later_foreign_or_damaged_database_is_refused(string change, string words)
    {
        JournalOneUnit();
        JournalProbe.Query(Out, change);

        Assert.Contains(words, Refusal(Job));
    }

    [Theory]
    [InlineData("run.db", "not a vgpencr journal")]
    [InlineData("model.json", "has model.json but no run.db")]
    public void A_file_of_unknown_origin_is_refused_and_kept(string name, string words)
    {
        Directory.CreateDirectory(Out);
        var path = Scratch.Write("out/" + name, "Somebody's work, which took a week.");

        Assert.Contains(words, Refusal(Job));
        Assert.Equal("Somebody's work, which took a week.", File.ReadAllText(path));
    }

    [Fact]
    public void Overwrite_removes_only_results_and_only_once_the_job_starts()
    {
        JournalOneUnit();
        var (result, notes) = (Scratch.Write("out/model.json", "{}"), Scratch.Write("out/notes.txt", "mine"));
        using var folder = OpenFolder(overwrite: true);
        Assert.True(File.Exists(result));

        using var journal = folder.OpenJournal(Job);
        Assert.Equal((false, false, true), (journal.HasUnits, File.Exists(result), File.Exists(notes)));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using (var folder = OpenFolder())
        {
            folder.Write("model.json", stream =>
            {
                using var closesTheStream = new StreamWriter(stream);
                closesTheStream.Write("old");
            });
            Assert.Throws<TimeoutException>(() => folder.Write("model.json", stream =>
            {
                stream.Write(new byte[1 << 20]);
                throw new TimeoutException();
            }));
        }

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Out))));
    }

    [Fact]
    public void A_file_that_overwrite_would_leave_behind_cannot_be_written()
    {
        using var folder = OpenFolder();

        Assert.Throws<ArgumentException>(() => folder.WriteText("undeclared.csv", ""));
    }

    private void JournalOneUnit()
    {
        using var folder = OpenFolder();
        using var journal = folder.OpenJournal(Job);
        journal.Append([new JournalEntry(0, [1], "embedded", 1, 1, default)]);
    }

    private string Refusal(JobIdentity job) => Assert.Throws<InputException>(() =>
    {
        using var folder = OpenFolder();
        folder.OpenJournal(job).Dispose();
    }).Message;
}
