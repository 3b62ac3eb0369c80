using Microsoft.Data.Sqlite;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Looks into a result folder's run.db as any SQLite client could, also while a run writes to it.</summary>
internal static class JournalProbe
{
    public static object Query(string folder, string statement, string file = "run.db")
    {
        using var connection = new SqliteConnection($"Data Source={Path.Combine(folder, file)};Mode=ReadWrite;Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = statement;
        return command.ExecuteScalar();
    }

    public static int Units(string folder, string condition = "1", string file = "run.db") =>
        File.Exists(Path.Combine(folder, file))
        && Query(folder, "SELECT 1 FROM sqlite_schema WHERE name = 'units'", file) is not null
            ? (int)(long)Query(folder, $"SELECT count(*) FROM units WHERE {condition}", file)
            : 0;
}
