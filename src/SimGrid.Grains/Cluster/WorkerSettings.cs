using System.Net;
using SimGrid.Grains.Heads;
using SimGrid.Storage.Cluster;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Cluster;

/// <summary>
/// How a worker is to run. A port that is null is picked by the system, or for health and the dashboard not opened.
/// </summary>
/// <param name="Program">The command that runs one job in a process of its own, through <see cref="IsolatedJob"/>.</param>
public sealed record WorkerSettings(Catalog Catalog, int Threads, IReadOnlyList<string> Program)
{
    /// <summary>The database that it joins, unless it has a <see cref="Ticket"/>.</summary>
    public ClusterAddress? Cluster { get; init; }

    public Ticket? Ticket { get; init; }

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    public int? Port { get; init; }

    public int? GatewayPort { get; init; }

    public int? HealthPort { get; init; }

    public int? DashboardPort { get; init; }

    /// <summary>Leaves after this long with no study to run, which gives a batch job's nodes back.</summary>
    public TimeSpan? LongestIdle { get; init; }

    /// <summary>How long it waits for a head that it has never reached; null for the usual time.</summary>
    public TimeSpan? ConnectTimeout { get; init; }

    public Certificates? Tls { get; init; }
}
