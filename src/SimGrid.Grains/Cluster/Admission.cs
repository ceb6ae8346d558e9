using System.Net;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Cluster;

/// <summary>Who may join the workers that are there, and what they are told if not.</summary>
internal static class Admission
{
    public static IPEndPoint Endpoint(this WorkerOffer worker) => SiloAddress.FromParsableString(worker.Silo).Endpoint;

    /// <exception cref="StorageException">The client cannot work with one of them.</exception>
    public static void CheckClient(IEnumerable<WorkerOffer> present, bool tls)
    {
        if (Refusal(present, "client", tls) is { } refusal)
        {
            throw new StorageException(refusal);
        }
    }

    /// <summary>Why a worker cannot join those that are there; null if it can.</summary>
    public static string? Refusal(IReadOnlyList<WorkerOffer> present, WorkerOffer newcomer)
    {
        if (Refusal(present, "worker", newcomer.Tls) is { } refusal)
        {
            return refusal;
        }

        var far = present.FirstOrDefault(each => each.Host != newcomer.Host);
        return far is not null && IsOnLoopback(newcomer)
            ? $"refused: the worker on {far.Host} cannot reach this one on loopback. Give it --address"
            : null;
    }

    /// <summary>Null if the worker computes as the other machine does.</summary>
    public static string? Warning(WorkerOffer worker, string host, string processor) => worker.Processor == processor
        ? null
        : $"{worker.Host} has {worker.Processor} and {host} has {processor}, so their results can differ in the last digits";

    private static string? Refusal(IEnumerable<WorkerOffer> present, string newcomer, bool tls) => (
        from worker in present
        let refusal = Refusal(worker, newcomer, tls)
        where refusal is not null
        select $"refused: the cluster's worker {worker.Endpoint()} on {worker.Host} {refusal}").FirstOrDefault();

    private static bool IsOnLoopback(WorkerOffer worker) => IPAddress.IsLoopback(worker.Endpoint().Address);

    /// <summary>Why the newcomer cannot work with this worker; null if it can.</summary>
    private static string? Refusal(WorkerOffer worker, string newcomer, bool tls)
    {
        if (worker.Build != Machine.ThisBuild)
        {
            return $"runs build {worker.Build}, and this {newcomer} is build {Machine.ThisBuild}. Two builds need not give the "
                + "same numbers: use the cluster's build, or stop all its workers first";
        }

        if (worker.Tls && !tls)
        {
            return $"requires a certificate: give this {newcomer} the cluster's folder with --tls";
        }

        if (tls && !worker.Tls)
        {
            return $"runs without TLS, and this {newcomer} was given --tls or {Certificates.Variable}";
        }

        if (worker.Host != Machine.This.Name && IsOnLoopback(worker))
        {
            return "listens on loopback, where no other machine can reach it. Start it with --address";
        }

        return null;
    }
}
