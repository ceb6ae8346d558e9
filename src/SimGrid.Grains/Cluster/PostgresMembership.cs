using Npgsql;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Cluster;

/// <summary>Orleans' membership table, in the cluster's database. The table's one version guards every row.</summary>
internal sealed class PostgresMembership(ClusterDatabase database) : IMembershipTable
{
    private const string Select = """
        SELECT version, silo, name, host, status, gateway, started, alive, suspecters, suspected
        FROM simgrid.membership LEFT JOIN simgrid.members
        """;

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task DeleteMembershipTableEntries(string clusterId) => database.RowsAsync(_ => 0, "DELETE FROM simgrid.members");

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => database.RowsAsync(
        _ => 0, "DELETE FROM simgrid.members WHERE status = 6 AND alive < $1 AND $1 > ALL (suspected)", beforeDate.UtcDateTime);

    public Task<MembershipTableData> ReadRow(SiloAddress key) => Read($"{Select} ON silo = $1", key.ToParsableString());

    public Task<MembershipTableData> ReadAll() => Read($"{Select} ON true");

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => Write(entry, tableVersion, exists: false);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        Write(entry, tableVersion, exists: true);

    public Task UpdateIAmAlive(MembershipEntry entry) => database.RowsAsync(
        _ => 0, "UPDATE simgrid.members SET alive = greatest(alive, $2) WHERE silo = $1", entry.SiloAddress.ToParsableString(),
        Utc(entry.IAmAliveTime));

    private static DateTime Utc(DateTime time) => DateTime.SpecifyKind(time, DateTimeKind.Utc);

    // An empty table still gives one row, which holds only the version.
    private static MembershipEntry? ReadEntry(NpgsqlDataReader row)
    {
        if (row.IsDBNull(1))
        {
            return null;
        }

        var suspecters = row.GetFieldValue<string[]>(8).Select(SiloAddress.FromParsableString);
        var suspected = row.GetFieldValue<DateTime[]>(9);
        return new MembershipEntry
        {
            SiloAddress = SiloAddress.FromParsableString(row.GetString(1)),
            SiloName = row.GetString(2),
            HostName = row.GetString(3),
            Status = (SiloStatus)row.GetInt32(4),
            ProxyPort = row.GetInt32(5),
            StartTime = row.GetDateTime(6),
            IAmAliveTime = row.GetDateTime(7),
            SuspectTimes = [.. suspecters.Zip(suspected, Tuple.Create)],
        };
    }

    private async Task<MembershipTableData> Read(string sql, params object[] values)
    {
        var rows = await database.RowsAsync(row => (Version: row.GetInt32(0), Entry: ReadEntry(row)), sql, values);
        var version = new TableVersion(rows[0].Version, $"{rows[0].Version}");
        var entries = rows.Select(row => row.Entry).OfType<MembershipEntry>();
        return new MembershipTableData([.. entries.Select(entry => Tuple.Create(entry, version.VersionEtag))], version);
    }

    // False if another silo has changed the table since it was read.
    private async Task<bool> Write(MembershipEntry entry, TableVersion next, bool exists)
    {
        const string Sql = """
            WITH won AS (
                UPDATE simgrid.membership SET version = $10
                WHERE version::text = $11 AND $12 = EXISTS (SELECT FROM simgrid.members WHERE silo = $1) RETURNING version)
            INSERT INTO simgrid.members SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9 FROM won
            ON CONFLICT (silo) DO UPDATE SET status = $4, alive = greatest(members.alive, $7), suspecters = $8, suspected = $9
            RETURNING silo
            """;
        var votes = entry.SuspectTimes ?? [];
        var suspecters = votes.Select(vote => vote.Item1.ToParsableString()).ToArray();
        var suspected = votes.Select(vote => Utc(vote.Item2)).ToArray();
        var written = await database.RowsAsync(
            _ => 0, Sql, entry.SiloAddress.ToParsableString(), entry.SiloName, entry.HostName, (int)entry.Status, entry.ProxyPort,
            Utc(entry.StartTime), Utc(entry.IAmAliveTime), suspecters, suspected, next.Version, next.VersionEtag, exists);
        return written.Count > 0;
    }
}
