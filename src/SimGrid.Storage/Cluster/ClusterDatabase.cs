using System.Diagnostics;
using System.Net.Sockets;
using Npgsql;

namespace SimGrid.Storage.Cluster;

/// <summary>
/// A few connections to a cluster's database. Every call is one statement, so that a frozen process holds no lock, and is
/// repeated while the server is away. Values are bound to $1, $2, ... and never spliced in.
/// </summary>
public sealed class ClusterDatabase : IDisposable
{
    private readonly NpgsqlDataSource _source;
    private readonly SemaphoreSlim _free;
    private readonly Action<string> _note;
    private int _away;

    /// <param name="note">Told when the server goes away and when it is back.</param>
    public ClusterDatabase(ClusterAddress address, int connections, Action<string> note)
    {
        var settings = address.Connection();
        settings.MaxPoolSize = connections;
        settings.ApplicationName = "simgrid";
        settings.NoResetOnClose = true;
        settings.Timeout = 10;
        settings.CommandTimeout = 600;
        settings.MaxAutoPrepare = 64;
        settings.TcpKeepAlive = true;
        settings.TcpKeepAliveTime = 15;
        settings.TcpKeepAliveInterval = 5;
        settings.GssEncryptionMode = GssEncryptionMode.Disable;
        _source = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableArrays()
            .EnableTransportSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .Build();
        Address = address;
        _note = note;
        _free = new SemaphoreSlim(connections);
    }

    public ClusterAddress Address { get; }

    /// <summary>How long a call waits for a server that is away.</summary>
    public TimeSpan Patience { get; set; }

    internal void Execute(string sql, params object?[] values) => Rows(_ => 0, sql, values);

    internal bool HasRows(string sql, params object?[] values) => Rows(_ => 0, sql, values).Count > 0;

    /// <exception cref="StorageException">The server refused, or stayed away.</exception>
    public List<T> Rows<T>(Func<NpgsqlDataReader, T> read, string sql, params object?[] values)
    {
        var started = Stopwatch.GetTimestamp();
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                var rows = Attempt(read, sql, values);
                if (Interlocked.Exchange(ref _away, 0) == 1)
                {
                    _note("The database is back.");
                }

                return rows;
            }
            catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
            {
                if (!IsPassing(error) || Stopwatch.GetElapsedTime(started) >= Patience)
                {
                    throw Explain(error);
                }

                // The first failure is often only a connection from before a restart.
                if (attempt > 0 && Interlocked.Exchange(ref _away, 1) == 0)
                {
                    _note($"{Explain(error).Message}. Waiting for it.");
                }

                Thread.Sleep(attempt == 0 ? 0 : 500);
            }
        }
    }

    /// <summary>One try, which holds no thread.</summary>
    public async Task<List<T>> RowsAsync<T>(Func<NpgsqlDataReader, T> read, string sql, params object?[] values)
    {
        await _free.WaitAsync();
        try
        {
            await using var command = Bind(sql, values);
            await using var reader = await command.ExecuteReaderAsync();
            var rows = new List<T>();
            while (await reader.ReadAsync())
            {
                rows.Add(read(reader));
            }

            return rows;
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
        {
            throw Explain(error);
        }
        finally
        {
            _free.Release();
        }
    }

    public void Dispose()
    {
        Patience = TimeSpan.Zero;
        _source.Dispose();
    }

    // Class 57P is a shutdown or a crash. A name that does not resolve is a service that is being started or moved.
    private static bool IsPassing(Exception error) => error switch
    {
        PostgresException { SqlState: ['5', '7', 'P', ..] or PostgresErrorCodes.DeadlockDetected } => true,
        NpgsqlException known => known.IsTransient,
        _ => true,
    };

    private StorageException Explain(Exception error)
    {
        var problem = error switch
        {
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } refusal =>
                $"{refusal.MessageText}; create it first, with createdb",
            PostgresException refusal => refusal.MessageText,
            NpgsqlException { IsTransient: false } => error.Message,
            _ => $"cannot reach the database ({error.GetBaseException().Message})",
        };
        return new StorageException($"{Address}: {problem}");
    }

    // Npgsql's own queue for connections would wake its waiters through the thread pool.
    private List<T> Attempt<T>(Func<NpgsqlDataReader, T> read, string sql, object?[] values)
    {
        _free.Wait();
        try
        {
            using var command = Bind(sql, values);
            using var reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            // The commit comes after the last row, and can still fail.
            reader.NextResult();
            return rows;
        }
        finally
        {
            _free.Release();
        }
    }

    private NpgsqlCommand Bind(string sql, object?[] values)
    {
        var command = _source.CreateCommand(sql);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value ?? DBNull.Value }));
        return command;
    }
}
