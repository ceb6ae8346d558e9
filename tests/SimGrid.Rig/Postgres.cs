using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace SimGrid.Rig;

/// <summary>A PostgreSQL server of one's own, on loopback or on a host of a test's network, that asks for a password.</summary>
public sealed class Postgres : IAsyncDisposable
{
    public const string Password = "hunter2-s3cret";

    private const string Debian = "/usr/lib/postgresql";

    private static readonly string? Programs = (Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [])
        .Select(version => Path.Combine(version, "bin"))
        .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    private readonly string _folder = Directory.CreateTempSubdirectory("simgrid-postgres-").FullName;
    private readonly NetworkHost? _host;

    private Postgres(NetworkHost? host) => _host = host;

    public static bool IsInstalled => Programs is not null;

    public int Port { get; } = FreePort();

    /// <summary>Has its Unix socket, and belongs to the server's user.</summary>
    public string Folder => _folder;

    private string Address => _host?.Address ?? "127.0.0.1";

    private string Data => Path.Combine(_folder, "data");

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static Task<Postgres> Create() => Create(host: null);

    public static async Task<Postgres> Create(NetworkHost? host)
    {
        var server = new Postgres(host);
        var passwordFile = Path.Combine(server._folder, "password");
        await File.WriteAllTextAsync(passwordFile, Password);
        if (Environment.IsPrivilegedProcess)
        {
            await Child.Succeed("chown", "-R", "postgres", server._folder);
        }

        await server.Tool("initdb", "-D", server.Data, "-U", "simgrid", "-A", "scram-sha-256", "--pwfile", passwordFile,
            "-E", "UTF8", "--no-locale", "--no-sync");
        await File.AppendAllTextAsync(
            Path.Combine(server.Data, "postgresql.conf"),
            $"listen_addresses = '{server.Address}'\nport = {server.Port}\nunix_socket_directories = '{server._folder}'\n");
        await File.AppendAllTextAsync(Path.Combine(server.Data, "pg_hba.conf"), "host all all samenet scram-sha-256\n");
        await server.Start();
        return server;
    }

    /// <summary>The URL of a new, empty database.</summary>
    public string NewDatabase()
    {
        var name = $"db{Guid.NewGuid():N}";
        Query(Url("postgres"), $"CREATE DATABASE {name}");
        return Url(name);
    }

    /// <summary>The same database by the server's Unix socket, which no network's cut reaches.</summary>
    public string BySocket(string url) => $"{url}?host={Uri.EscapeDataString(_folder)}";

    /// <summary>The first value of a query's answer.</summary>
    public object? Query(string url, string sql)
    {
        using var connection = new NpgsqlConnection(
            $"Host={_folder};Port={Port};Username=simgrid;Password={Password};Database={url.Split('/')[^1]};Pooling=false;"
            + "GSS Encryption Mode=Disable");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        var value = command.ExecuteScalar();
        return value is DBNull ? null : value;
    }

    public Task Start() => Tool("pg_ctl", "start", "-D", Data, "-l", Path.Combine(_folder, "log"), "-w");

    /// <param name="crash">Without a checkpoint, so that the next start has to recover.</param>
    public Task Stop(bool crash) => Tool("pg_ctl", "stop", "-D", Data, "-m", crash ? "immediate" : "fast", "-w");

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(Path.Combine(Data, "postmaster.pid")))
        {
            await Stop(crash: true);
        }

        Directory.Delete(_folder, recursive: true);
    }

    /// <summary>The command as the server's user, since the server and its pooler refuse to run as root.</summary>
    public static string[] Unprivileged(params string[] command) => Environment.IsPrivilegedProcess
        ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups", .. command]
        : command;

    private Task<string> Tool(string name, params string[] arguments)
    {
        var folder = Programs ?? throw new InvalidOperationException("PostgreSQL is not installed.");
        return Child.Succeed([.. _host?.Enter ?? [], .. Unprivileged([Path.Combine(folder, name), .. arguments])]);
    }

    private string Url(string database) => $"postgres://simgrid:{Password}@{Address}:{Port}/{database}";
}
