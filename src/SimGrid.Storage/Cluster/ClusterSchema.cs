using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Storage.Folders;

namespace SimGrid.Storage.Cluster;

/// <summary>Creates and migrates the tables of a cluster's database, safely when many processes start at once.</summary>
public static class ClusterSchema
{
    // Step N takes the database from format version N - 1 to N. Append only.
    private static readonly string[] Steps =
        [.. Enumerable.Range(1, FolderFormat.Version).Select(step => Embedded.Text(typeof(ClusterSchema), $"Version{step}.sql"))];

    public static void Prepare(ClusterDatabase database) => Migrate(database, Steps);

    internal static void Migrate(ClusterDatabase database, IReadOnlyList<string> steps)
    {
        var found = StoredVersion(database);
        if (found > steps.Count)
        {
            throw new InputException(
                new Place(database.Address.ToString()),
                $"a newer SimGrid wrote this database in format version {found}, and this one reads up to {steps.Count}; "
                + "upgrade SimGrid");
        }

        for (var version = found + 1; version <= steps.Count; version++)
        {
            // One transaction, which looks again once it has the lock. The owner of a schema may lack the right to create one.
            database.Execute($"""
                DO $migration$ BEGIN
                PERFORM pg_advisory_xact_lock(hashtext('simgrid.format'));
                IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'simgrid') THEN
                    CREATE SCHEMA simgrid;
                END IF;
                CREATE TABLE IF NOT EXISTS simgrid.format AS SELECT 0 AS version;
                UPDATE simgrid.format SET version = {version} WHERE version = {version - 1};
                IF FOUND THEN
                {steps[version - 1]}
                END IF;
                END $migration$
                """);
        }
    }

    private static int StoredVersion(ClusterDatabase database)
    {
        var hasSchema = database.Rows(row => row.GetBoolean(0), "SELECT to_regclass('simgrid.format') IS NOT NULL")[0];
        return hasSchema ? database.Rows(row => row.GetInt32(0), "SELECT version FROM simgrid.format")[0] : 0;
    }
}
