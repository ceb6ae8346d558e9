using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Storage.Cluster;

namespace SimGrid.Storage.Tests;

[Trait("Tier", "Slow")]
public class ClusterSchemaTests(SharedPostgres postgres) : Workspace
{
    private const int Processes = 6;

    [Fact]
    public async Task A_database_is_created_and_migrated_once_by_many_at_once_and_a_newer_one_is_refused()
    {
        var server = await postgres.Server();
        var url = server.NewDatabase();
        string[] steps =
            [Script("Version1.sql"), Script("Version2.sql"), Script("Version3.sql"), "ALTER TABLE simgrid.inputs ADD note text;"];
        for (var version = 1; version <= steps.Length; version++)
        {
            await Task.WhenAll(Enumerable.Range(0, Processes).Select(_ => MigrateAside(url, steps[..version])));
            Assert.Equal($"{{{version}}}", server.Query(url, "SELECT array_agg(version)::text FROM simgrid.format"));
        }

        (await SimGrid("status", "--cluster", url)).Expect(2, "format version 4", "upgrade SimGrid");
        (await SimGrid("status", "--cluster", url + "x")).Expect(3, "does not exist; create it first");
        var wrongPassword = url.Replace("hunter2", "wrong", StringComparison.Ordinal);
        (await SimGrid("status", "--cluster", wrongPassword)).Expect(3, "password authentication failed");
    }

    private static string Script(string name) => Embedded.Text(typeof(ClusterSchema), name);

    private static Task MigrateAside(string url, string[] steps)
    {
        return Task.Factory.StartNew(Migrate, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Migrate()
        {
            using var database = new ClusterDatabase(new ClusterAddress(url, new Place("test")), 1, _ => { });
            ClusterSchema.Migrate(database, steps);
        }
    }
}
