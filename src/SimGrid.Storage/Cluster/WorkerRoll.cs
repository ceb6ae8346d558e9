using Npgsql;

namespace SimGrid.Storage.Cluster;

/// <summary>What a worker says of itself.</summary>
/// <param name="Silo">Its address in Orleans, which is new each time it starts.</param>
/// <param name="Runs">The runs that it has planned and takes work for.</param>
public sealed record WorkerOffer(
    string Silo, string Host, string Build, string Processor, bool Tls, int Threads, int Busy, long[] Runs)
{
    /// <summary>The port for clients; null unless it takes work and was heard from just now.</summary>
    public int? Gateway { get; init; }
}

/// <summary>The workers that have been heard from lately, in the order in which they came.</summary>
public sealed class WorkerRoll(ClusterDatabase database)
{
    /// <summary>A worker that has been silent for this long is taken to be gone, until it is heard from again.</summary>
    public const int SecondsOfLease = 6;

    /// <summary>Holds, in SQL, for the row of a worker that is not gone.</summary>
    internal static readonly string IsLive = $"seen > now() - interval '{SecondsOfLease} seconds'";

    public List<WorkerOffer> Live() => database.Rows(
        Read,
        $"""
        SELECT silo, host, build, processor, tls, threads, busy, runs,
            CASE WHEN seen > now() - interval '3 seconds' THEN gateway END
        FROM simgrid.workers WHERE {IsLive} ORDER BY joined, silo
        """);

    /// <summary>Returns whether the worker is new to the roll, or was gone.</summary>
    public bool Announce(WorkerOffer offer) => database.Rows(
        row => row.GetBoolean(0),
        $"""
        INSERT INTO simgrid.workers AS own (silo, host, build, processor, tls, threads, busy, runs, gateway)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9::int)
        ON CONFLICT (silo) DO UPDATE
        SET busy = $7, runs = $8, gateway = $9::int, seen = now(), joined = CASE WHEN own.{IsLive} THEN own.joined ELSE now() END
        RETURNING joined = seen
        """,
        offer.Silo, offer.Host, offer.Build, offer.Processor, offer.Tls, offer.Threads, offer.Busy, offer.Runs, offer.Gateway)[0];

    // The row of a worker that died stays for as long as its marks do.
    public void Leave(string silo) => database.Execute(
        """
        DELETE FROM simgrid.workers
        WHERE silo = $1 OR (seen < now() - interval '1 hour' AND silo NOT IN (SELECT silo FROM simgrid.attempts))
        """,
        silo);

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
