using Npgsql;

namespace SimGrid.Storage.Cluster;

/// <summary>What a worker says of itself.</summary>
/// <param name="Silo">Its address in Orleans, which is new each time it joins.</param>
/// <param name="Runs">The runs that it has planned and takes work for.</param>
public sealed record WorkerOffer(
    string Silo, string Host, string Build, string Processor, bool Tls, int Threads, int Busy, long[] Runs)
{
    /// <summary>The port for clients; null unless it is a member and was heard from just now.</summary>
    public int? Gateway { get; init; }
}

/// <summary>The workers that have been heard from lately, in the order in which they came.</summary>
public sealed class WorkerRoll(ClusterDatabase database)
{
    public List<WorkerOffer> Live() => database.Rows(
        Read,
        "SELECT silo, host, build, processor, tls, threads, busy, runs, gateway FROM simgrid.live_workers ORDER BY joined, silo");

    public void Announce(WorkerOffer offer) => database.Execute(
        """
        INSERT INTO simgrid.workers VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
        ON CONFLICT (silo) DO UPDATE SET busy = $7, runs = $8, seen = now()
        """,
        offer.Silo, offer.Host, offer.Build, offer.Processor, offer.Tls, offer.Threads, offer.Busy, offer.Runs);

    public void Leave(string silo) =>
        database.Execute("DELETE FROM simgrid.workers WHERE silo = $1 OR seen < now() - interval '1 hour'", silo);

    private static WorkerOffer Read(NpgsqlDataReader row) => new(
        Silo: row.GetString(0),
        Host: row.GetString(1),
        Build: row.GetString(2),
        Processor: row.GetString(3),
        Tls: row.GetBoolean(4),
        Threads: row.GetInt32(5),
        Busy: row.GetInt32(6),
        Runs: row.GetFieldValue<long[]>(7))
    {
        Gateway = row[8] as int?,
    };
}
