using DuckDB.NET.Data;

namespace SimGrid.Testing;

/// <summary>An independent reader of the Parquet tables.</summary>
public static class DuckDb
{
    /// <summary>Runs a query in which <c>{0}</c> stands for a table's glob.</summary>
    public static List<object?[]> Query(string folder, string table, string sql)
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql.Replace("{0}", $"'{Path.Combine(folder, table, "*.parquet")}'", StringComparison.Ordinal);
        using var reader = command.ExecuteReader();
        var rows = new List<object?[]>();
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(i => reader.IsDBNull(i) ? null : reader.GetValue(i))]);
        }

        return rows;
    }

    public static long Count(string folder, string table) => (long)Query(folder, table, "SELECT count(*) FROM {0}")[0][0]!;
}
