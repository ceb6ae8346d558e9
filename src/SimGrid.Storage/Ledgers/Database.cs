using Microsoft.Data.Sqlite;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// A SQLite connection that prepares each statement once. Values are bound to ?1, ?2, ... and never spliced in.
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];
    private readonly Dictionary<string, DirectStatement> _direct = [];

    public Database(string dataSource, SqliteOpenMode mode)
    {
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = dataSource, Mode = mode, Pooling = false }.ToString());
        try
        {
            _connection.Open();

            // ADO.NET waits for a lock by itself, but a direct statement does not.
            SQLitePCL.raw.sqlite3_busy_timeout(_connection.Handle, 1000 * _connection.DefaultTimeout);
            FormatVersion = Number("PRAGMA user_version") ?? 0;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>As stamped when the connection opened; 0 before the tables exist.</summary>
    public long FormatVersion { get; }

    /// <summary>Throws if what has just been read, or has failed to be, cannot be trusted.</summary>
    public Action AfterRead { get; init; } = () => { };

    public int Execute(string sql, params ReadOnlySpan<object?> values) => Bind(sql, values).ExecuteNonQuery();

    public long? Number(string sql, params ReadOnlySpan<object?> values) =>
        Rows(row => row[0] as long?, sql, values).FirstOrDefault();

    public DirectStatement Direct(string sql)
    {
        if (!_direct.TryGetValue(sql, out var statement))
        {
            statement = new DirectStatement(_connection.Handle!, sql);
            _direct[sql] = statement;
        }

        return statement;
    }

    public List<T> Rows<T>(Func<SqliteDataReader, T> read, string sql, params ReadOnlySpan<object?> values)
    {
        try
        {
            using var reader = Bind(sql, values).ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        }
        finally
        {
            AfterRead();
        }
    }

    /// <summary>Runs <paramref name="work"/> wholly or not at all, and sees one state of the ledger throughout.</summary>
    public void Transact(Action work, bool writing)
    {
        Execute(writing ? "BEGIN IMMEDIATE" : "BEGIN");
        try
        {
            work();
            Execute("COMMIT");
        }
        catch
        {
            // On a full disk SQLite has already rolled back.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Execute("ROLLBACK");
            }

            throw;
        }
    }

    public void Dispose()
    {
        foreach (var command in _prepared.Values)
        {
            command.Dispose();
        }

        foreach (var statement in _direct.Values)
        {
            statement.Dispose();
        }

        _connection.Dispose();
    }

    private SqliteCommand Bind(string sql, ReadOnlySpan<object?> values)
    {
        if (!_prepared.TryGetValue(sql, out var command))
        {
            command = new SqliteCommand(sql, _connection);
            _prepared[sql] = command;
            command.Parameters.AddRange(
                Enumerable.Range(1, values.Length).Select(number => new SqliteParameter($"?{number}", null)));
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }

        return command;
    }
}
