using System.Net;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Cluster;

/// <summary>Whether a newcomer can work with a cluster's head, or with the workers that are there.</summary>
/// <param name="Refusal">Why it cannot; null if it can.</param>
/// <param name="Warning">Null if it computes exactly as they do.</param>
internal sealed record Admission(string? Refusal, string? Warning)
{
    public static Admission Of(WorkerStatus worker, List<WorkerStatus> present)
    {
        var refusal = FirstConflict(present, "worker", worker.Host, worker.Build, worker.Tls);
        if (refusal is null && ListensOnLoopback(worker) && present.Find(each => each.Host != worker.Host) is { } far)
        {
            refusal = $"refused: the worker on {far.Host} cannot reach this one on loopback. Give it --address";
        }

        var warning = present.Find(each => each.Processor != worker.Processor) is { } other
            ? $"{worker.Host} has {worker.Processor} and {other.Host} has {other.Processor}, so their results can differ in the "
                + "last digits"
            : null;
        return new Admission(refusal, warning);
    }

    /// <exception cref="StorageException">This process cannot be a client of one of the workers.</exception>
    public static void CheckClient(List<WorkerStatus> present, bool tls)
    {
        if (FirstConflict(present, "client", Machine.This.Name, Machine.ThisBuild, tls) is { } refusal)
        {
            throw new StorageException(refusal);
        }
    }

    public static IPEndPoint Endpoint(WorkerStatus worker) => SiloAddress.FromParsableString(worker.Silo).Endpoint;

    // A head and its workers have no gateway. Nobody dials those workers, and a newcomer has reached the head already.
    private static bool ListensOnLoopback(WorkerStatus worker) =>
        worker.Gateway != 0 && IPAddress.IsLoopback(Endpoint(worker).Address);

    private static string? FirstConflict(List<WorkerStatus> present, string newcomer, string host, string build, bool tls)
    {
        return present.Find(each => Conflict(each) is not null) is { } first
            ? $"refused: SimGrid at {Endpoint(first)} on {first.Host} {Conflict(first)}"
            : null;

        string? Conflict(WorkerStatus other) => other switch
        {
            _ when other.Build != build =>
                $"runs build {other.Build}, and this {newcomer} is build {build}. Two builds need not give the same numbers: "
                + "use the cluster's build, or stop the whole cluster first",
            { Tls: true } when !tls => $"requires a certificate: give this {newcomer} the cluster's folder with --tls",
            { Tls: false } when tls => $"runs without TLS, and this {newcomer} was given --tls or {Certificates.Variable}",
            _ when other.Host != host && ListensOnLoopback(other) =>
                "listens on loopback, where no other machine can reach it. Start it with --address",
            _ => null,
        };
    }
}
