using System.Diagnostics;
using Microsoft.Data.Sqlite;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Journal;

/// <summary>A finished unit as the journal keeps it. Slots count from 1.</summary>
internal sealed record JournalEntry(int Unit, byte[] Result, string Worker, int Slot, int Attempts, PhaseSeconds Seconds);

/// <summary>The SQLite file run.db. Its format is in docs/cluster/faults.md, and every later release must read it.</summary>
internal sealed class JournalFile : IDisposable
{
    public const string Name = "run.db";

    /// <summary>The journal of the units that read a table in parts. It has the same tables, but only its own build uses it.</summary>
    public const string ReadingName = "reading.db";

    public const long CurrentFormat = 3;
    private const long ApplicationId = 0x56475052; // "VGPR"
    private const int Aside = -1;
    private const int Busy = 5;
    private const int DiskFull = 13;
    private const int Corrupt = 11;
    private const int NotADatabase = 26;

    /// <summary>A write that waits keeps new readers out, so it steps back this often.</summary>
    private const int SecondsPerTry = 1;

    private const string Schema = """
        CREATE TABLE job (kind INTEGER NOT NULL, input_sha256 TEXT NOT NULL, units INTEGER NOT NULL, version TEXT NOT NULL);
        CREATE TABLE options (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        CREATE TABLE units (
            sequence INTEGER PRIMARY KEY, id INTEGER NOT NULL UNIQUE, worker TEXT NOT NULL, slot INTEGER NOT NULL,
            attempts INTEGER NOT NULL, moments_seconds REAL NOT NULL, posterior_seconds REAL NOT NULL,
            path_seconds REAL NOT NULL, scoring_seconds REAL NOT NULL, result BLOB NOT NULL);
        """;

    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly Advice _advice;

    /// <summary>The default rollback journal is kept, because write-ahead logging fails on network volumes.</summary>
    public JournalFile(string path, Advice advice)
    {
        (_path, _advice) = (path, advice);
        var settings =
            new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Pooling = false, DefaultTimeout = SecondsPerTry };
        _connection = new SqliteConnection(settings.ToString());
        Guard(_connection.Open);
    }

    /// <summary>Ends the wait for a lock, with what is then thrown.</summary>
    public Task<Exception>? Interruption { get; set; }

    /// <summary>Does not return if the file has become another run's.</summary>
    public Action? BeforeUse { get; init; }

    public bool HasUnits => Guard(() => Number("SELECT EXISTS (SELECT 1 FROM units)") == 1);

    public long Format => Guard(() => Number("PRAGMA user_version"));

    public static void LoadLibrary()
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
    }

    /// <summary>The job that the journal belongs to, or null for a new file.</summary>
    public JobIdentity? ReadIdentity() => Guard(() =>
    {
        if (Number("SELECT count(*) FROM sqlite_schema") == 0)
        {
            return null;
        }

        if (Number("PRAGMA application_id") != ApplicationId)
        {
            throw Unusable("is not a vgpencr journal");
        }

        if (Format is < 1 or > CurrentFormat)
        {
            throw Unusable($"has format {Format}, which needs a later release of vgpencr");
        }

        var options = Rows("SELECT name, value FROM options").ToDictionary(row => row.GetString(0), row => row.GetString(1));
        return Rows("SELECT kind, input_sha256, units FROM job")
            .Select(row => new JobIdentity((JobKind)row.GetInt32(0), row.GetString(1), row.GetInt32(2), options)
            {
                IsOfEarlierFormat = Format < CurrentFormat,
            })
            .FirstOrDefault() ?? throw Unusable("is damaged");
    });

    /// <summary>Makes the file this job's, in place of one that has no units.</summary>
    public void Begin(JobIdentity job) => Guard(() =>
    {
        using var transaction = _connection.BeginTransaction();
        Execute($"""
            DROP TABLE IF EXISTS job; DROP TABLE IF EXISTS options; DROP TABLE IF EXISTS units; {Schema}
            PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {CurrentFormat};
            """);
        Insert("INSERT INTO job", [[(int)job.Kind, job.InputHash, job.TotalUnits, Session.Version]]);
        Insert("INSERT INTO options", [.. job.Options.Select(option => new object[] { option.Key, option.Value })]);
        transaction.Commit();
    });

    /// <summary>Streams the entries in the order they were accepted, in which each comes after those it waited for.</summary>
    public void Replay(Action<JournalEntry> accept) => Guard(() =>
    {
        foreach (var entry in Entries("units"))
        {
            accept(entry);
        }
    });

    /// <summary>Replays an earlier format and keeps the entries that come back, all in one transaction. Counts the others.</summary>
    public int Upgrade(Func<IEnumerable<JournalEntry>, IEnumerable<JournalEntry>> upgrade) => Guard(() =>
    {
        // All locks come first, since the replay cannot be tried twice.
        Execute("BEGIN EXCLUSIVE");
        Execute($"CREATE TABLE earlier AS SELECT * FROM units; DELETE FROM units; PRAGMA user_version = {CurrentFormat};");
        foreach (var entries in upgrade(Entries("earlier")).Chunk(100))
        {
            InsertUnits(entries);
        }

        var dropped = Number("SELECT (SELECT count(*) FROM earlier) - (SELECT count(*) FROM units)");
        Execute("DROP TABLE earlier; COMMIT");
        return (int)dropped;
    });

    /// <summary>The one result that is kept beside the job's own, and never replayed.</summary>
    public byte[]? ReadAside() =>
        Guard(() => Rows($"SELECT result FROM units WHERE id = {Aside}").Select(row => (byte[])row[0]).FirstOrDefault());

    public void SetAside(byte[] result)
    {
        Forget(Aside);
        Append([new JournalEntry(Aside, result, "", 0, 1, new PhaseSeconds(0, 0, 0, 0))]);
    }

    public void Forget(int unit) => Guard(() => Execute($"DELETE FROM units WHERE id = {unit}"));

    /// <summary>Stores all the entries or none.</summary>
    public void Append(IEnumerable<JournalEntry> entries) => Guard(() =>
    {
        using var transaction = _connection.BeginTransaction();
        InsertUnits(entries);
        transaction.Commit();
    });

    public InputException Unusable(string reason) =>
        new($"{_path} {reason}. {_advice.Afresh ?? (Sentence)$"Choose another {Flag.Out}, or give {Flag.Overwrite} to start afresh."}");

    public void Dispose() => _connection.Dispose();

    private IEnumerable<JournalEntry> Entries(string table) =>
        Rows($"SELECT * FROM {table} WHERE id <> {Aside} ORDER BY sequence").Select(row => new JournalEntry(
            row.GetInt32(1), (byte[])row[9], row.GetString(2), row.GetInt32(3), row.GetInt32(4),
            new PhaseSeconds(row.GetDouble(5), row.GetDouble(6), row.GetDouble(7), row.GetDouble(8))));

    private void InsertUnits(IEnumerable<JournalEntry> entries) => Insert("INSERT INTO units", [.. entries.Select(entry => new object[]
    {
        DBNull.Value, entry.Unit, entry.Worker, entry.Slot, entry.Attempts,
        entry.Seconds.Moments, entry.Seconds.Posterior, entry.Seconds.Path, entry.Seconds.Scoring, entry.Result,
    })]);

    private void Insert(string into, List<object[]> rows)
    {
        if (rows is not [var first, ..])
        {
            return;
        }

        var names = first.Select((_, column) => $"$p{column}").ToList();
        using var command = Command($"{into} VALUES ({string.Join(", ", names)})");
        var parameters = names.ConvertAll(name => command.Parameters.AddWithValue(name, null));
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
            {
                parameters[column].Value = row[column];
            }

            command.ExecuteNonQuery();
        }
    }

    private IEnumerable<SqliteDataReader> Rows(string query)
    {
        using var command = Command(query);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return reader;
        }
    }

    private long Number(string query) => Rows(query).Select(row => row.GetInt64(0)).First();

    private void Execute(string statements)
    {
        using var command = Command(statements);
        command.ExecuteNonQuery();
    }

    private SqliteCommand Command(string text)
    {
        var command = _connection.CreateCommand();
        command.CommandText = text;
        return command;
    }

    private void Guard(Action action) => Guard(() =>
    {
        action();
        return true;
    });

    /// <summary>Tries the action again for as long as another program holds a lock.</summary>
    private T Guard<T>(Func<T> action)
    {
        try
        {
            for (var (clock, nextNotice) = (Stopwatch.StartNew(), 2.0); ; Thread.Sleep(TimeSpan.FromMilliseconds(400)))
            {
                try
                {
                    BeforeUse?.Invoke();
                    return action();
                }
                catch (SqliteException fault) when (fault.SqliteErrorCode == Busy)
                {
                    var waited = Interruption is { IsCompleted: true } ? throw Interruption.Result : clock.Elapsed.TotalSeconds;
                    if (waited > nextNotice)
                    {
                        nextNotice = waited + 60;
                        Logs.Coded("journal-locked").Warning(
                            "Another program has locked {Path:l} for {Seconds:F0} s. The run waits for it to close its query.",
                            _path, waited);
                    }
                }
            }
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode is Corrupt or NotADatabase)
        {
            throw Unusable("is damaged, or is not a vgpencr journal");
        }
        catch (SqliteException fault)
        {
            throw _advice.CannotWrite(_path, fault.SqliteErrorCode == DiskFull, fault);
        }
    }
}
