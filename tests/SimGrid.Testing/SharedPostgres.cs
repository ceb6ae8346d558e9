namespace SimGrid.Testing;

/// <summary>One server for the tests that do not restart it. Each takes a database of its own.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private readonly Lazy<Task<Postgres>> _server = new(() => Task.Run(Postgres.Create));

    /// <summary>Skips the test, visibly, where PostgreSQL is not installed.</summary>
    public static void Require() => Assert.SkipUnless(Postgres.IsInstalled, "Needs PostgreSQL's initdb and pg_ctl.");

    public Task<Postgres> Server()
    {
        Require();
        return _server.Value;
    }

    public async Task<TestCluster> Cluster() => new(await Server());

    public async ValueTask DisposeAsync()
    {
        if (_server.IsValueCreated)
        {
            await (await _server.Value).DisposeAsync();
        }
    }
}
