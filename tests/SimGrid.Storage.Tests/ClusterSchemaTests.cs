using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Storage.Cluster;

namespace SimGrid.Storage.Tests;

public class ClusterSchemaTests(SharedPostgres postgres) : Workspace
{
    [Fact]
    public async Task A_database_is_created_and_migrated_once_by_many_at_once_and_a_newer_one_is_refused()
    {
        var server = await postgres.Server();
        var url = server.NewDatabase();
        string[] later =
            [Embedded.Text(typeof(ClusterSchema), "Version1.sql"), "ALTER TABLE simgrid.inputs ADD note text;"];
        foreach (var steps in new[] { later[..1], later })
        {
            await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Factory.StartNew(() =>
            {
                using var database = new ClusterDatabase(new ClusterAddress(url, new Place("test")), 1, _ => { });
                ClusterSchema.Migrate(database, steps);
            }, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
            Assert.Equal($"{{{steps.Length}}}", server.Query(url, "SELECT array_agg(version)::text FROM simgrid.format"));
        }

        (await SimGrid("status", "--cluster", url)).Expect(2, "format version 2", "upgrade SimGrid");
        (await SimGrid("status", "--cluster", url + "x")).Expect(3, "does not exist; create it first");
        (await SimGrid("status", "--cluster", url.Replace("hunter2", "wrong", StringComparison.Ordinal)))
            .Expect(3, "password authentication failed");
    }
}
