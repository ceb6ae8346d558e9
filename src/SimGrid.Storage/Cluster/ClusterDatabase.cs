using System.Diagnostics;
using System.Net.Sockets;
using Npgsql;

namespace SimGrid.Storage.Cluster;

/// <summary>
/// A few connections to a cluster's database. Every call is one statement, so that a frozen process holds no lock, and is
/// repeated while the server is away. Values are bound to $1, $2, ... and never spliced in. No statement is prepared, and no
/// session has any state, so that a pooler may give each transaction to another.
/// </summary>
public sealed class ClusterDatabase : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly NpgsqlDataSource _source;
    private readonly SemaphoreSlim _free;
    private readonly Action<string> _note;
    private readonly bool _choosesHost;
    private int _away;

    /// <param name="note">Told when the server goes away and when it is back.</param>
    public ClusterDatabase(ClusterAddress address, int connections, Action<string> note)
    {
        var settings = address.Connection();
        settings.MaxPoolSize = connections;
        settings.NoResetOnClose = true;
        settings.GssEncryptionMode = GssEncryptionMode.Disable;

        // Over a cut network, a request to cancel would hang too.
        settings.CancellationTimeout = -1;
        var builder = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableArrays()
            .EnableTransportSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        _choosesHost = settings.Host!.Contains(',', StringComparison.Ordinal);
        _source = builder.Build();
        Address = address;
        _note = note;
        _free = new SemaphoreSlim(connections);
    }

    public ClusterAddress Address { get; }

    /// <summary>How long a call waits for a server that is away.</summary>
    public TimeSpan RetryFor { get; set; }

    /// <summary>
    /// After this much silence a statement is sent again on a new connection, and then has twice as long. TCP alone can take
    /// minutes to notice a cut, or that it has healed.
    /// </summary>
    public int SecondsToAnswer { get; init; } = 15;

    internal void Execute(string sql, params object?[] values) => Rows(_ => 0, sql, values);

    internal bool HasRows(string sql, params object?[] values) => Rows(_ => 0, sql, values).Count > 0;

    /// <exception cref="StorageException">The server refused, or stayed away.</exception>
    public List<T> Rows<T>(Func<NpgsqlDataReader, T> read, string sql, params object?[] values)
    {
        var started = Stopwatch.GetTimestamp();
        var seconds = SecondsToAnswer;
        var retry = new RetryPolicy(error => IsTransient(error) && Stopwatch.GetElapsedTime(started) < RetryFor, Pause)
        {
            OnRetry = NoteAway,
        };
        try
        {
            var rows = retry.Execute(() => RunOnce(read, sql, values, ref seconds));
            if (Interlocked.Exchange(ref _away, 0) == 1)
            {
                _note("The database is back.");
            }

            return rows;
        }
        catch (Exception error) when (IsFromDatabase(error))
        {
            throw Explain(error);
        }
    }

    public void Dispose()
    {
        RetryFor = TimeSpan.Zero;
        _source.Dispose();
    }

    private static bool IsFromDatabase(Exception error) => error is NpgsqlException or SocketException or TimeoutException;

    // Class 57 is a shutdown, a crash, or a statement that was cancelled or timed out. A name that does not resolve is a service
    // that is being started or moved. Among several hosts, none may take writes for a while during a failover.
    private bool IsTransient(Exception error) => error switch
    {
        PostgresException { SqlState: ['5', '7', ..] or PostgresErrorCodes.DeadlockDetected } => true,
        PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } => _choosesHost,
        PostgresException refusal => refusal.IsTransient,
        NpgsqlException { InnerException: AggregateException hosts } => hosts.InnerExceptions.Any(IsTransient),
        NpgsqlException known => known.IsTransient || (_choosesHost && known.InnerException is null),
        _ => IsFromDatabase(error),
    };

    // Not called for the first failure, which is often only a connection from before a restart.
    private void NoteAway(Exception error)
    {
        if (Interlocked.Exchange(ref _away, 1) == 0)
        {
            _note($"{Explain(error).Message}. Waiting for it.");
        }
    }

    private StorageException Explain(Exception error)
    {
        var problem = error switch
        {
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } refusal =>
                $"{refusal.MessageText}; create it first, with createdb",
            PostgresException refusal => refusal.MessageText,
            NpgsqlException { InnerException: System.Security.Authentication.AuthenticationException } =>
                "the server's certificate is not for this host, or the root certificate did not sign it",
            NpgsqlException { IsTransient: false, InnerException: null } => error.Message,
            _ => $"cannot reach the database ({error.GetBaseException().Message})",
        };
        return new StorageException($"{Address}: {problem}");
    }

    // Npgsql's own queue for connections would wake its waiters through the thread pool.
    private List<T> RunOnce<T>(Func<NpgsqlDataReader, T> read, string sql, object?[] values, ref int seconds)
    {
        _free.Wait();
        try
        {
            using var connection = _source.OpenConnection();
            using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = seconds };
            command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value ?? DBNull.Value }));
            try
            {
                return ReadAll(command, read);
            }
            catch (NpgsqlException error) when (error.InnerException is TimeoutException)
            {
                seconds *= 2;
                throw;
            }
        }
        catch (Exception error) when (IsTransient(error))
        {
            // The idle connections lead where this one did.
            _source.Clear();
            throw;
        }
        finally
        {
            _free.Release();
        }
    }

    private static List<T> ReadAll<T>(NpgsqlCommand command, Func<NpgsqlDataReader, T> read)
    {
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
}
